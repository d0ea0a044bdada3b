// gillie test
// expect main ok
// Structs by value, variable arguments, old-style definitions, variable arrays and aliases.
#include <assert.h>
#include <stdarg.h>

struct pair { long first; char second[3]; };
typedef int number;

static struct pair swapped(struct pair pair)
{
    return (struct pair){pair.second[0], {pair.first++, 5}};
}

static struct pair (*chooser(void))(struct pair) { return swapped; }

static long total_of(const char *kinds, va_list list)
{
    long total = 0;
    for (; *kinds; kinds++)
        total += *kinds == 'i'   ? va_arg(list, int)
                 : *kinds == 'd' ? (long)va_arg(list, double)
                 : *kinds == 'L' ? (long)va_arg(list, long double)
                                 : va_arg(list, struct pair).first;
    return total;
}

static long twice_total(const char *kinds, ...)
{
    va_list list, again;
    va_start(list, kinds);
    va_copy(again, list);
    long total = total_of(kinds, list) + total_of(kinds, again);
    va_end(again);
    va_end(list);
    return total;
}

static double scaled();
static double scaled(factor, byte, count) float factor; unsigned char byte;
{
    return factor * byte * count;
}

static int trace(int n, int matrix[n][n])
{
    int sum = 0;
    for (int (*row)[n] = matrix; row < matrix + n; row++)
        sum += (*row)[row - matrix];
    return sum + sizeof *matrix;
}

typedef union { int *number; char *text; } either __attribute__((transparent_union));
static int first_byte(int *);
static int first_byte(either pointer) { return *pointer.text; }
static int counted(int n, char text[n++]) { return n; }

static int shadows_a_type(int number) { return number * 2; }
static int counter(void) { static number count = 10; return count++; }

int original(void) { return 4; }
int also_known(void) __attribute__((alias("original")));
extern int absent(void) __attribute__((weak));
static int started;
__attribute__((constructor)) static void second(void) { started = started * 10 + 2; }
__attribute__((constructor(200))) static void first(void) { started = started * 10 + 1; }

int main(void)
{
    struct pair pair = {1, {2}}, other;
    pair = other = swapped(pair);
    assert(pair.first == 2 && chooser()(swapped(other)).second[1] == 5);
    assert((pair.first ? swapped(pair) : pair).first == 1 && pair.first == 2);
    assert(twice_total("idpLi", (char)1, 2.5f, pair, 4.0L, -1) == 16 && twice_total("") == 0);
    assert(scaled(0.5f, 258, 3) == 3 && defined_later(20) == 21 && strlen("four") == 4);

    for (int n = 1; n < 4; n++) {
        typedef int row[n];
        row matrix[n];
        for (int i = 0; i < n; i++)
            matrix[i][i] = i;
        assert(trace(n, matrix) == n * (n - 1) / 2 + 4 * n && sizeof(char[n + 1]) == n + 1);
        char *scratch = __builtin_alloca(n);
        scratch[n - 1] = 0;
    }
    { number number = 3; assert(shadows_a_type(number) == 6); }
    assert(first_byte(&(int){7}) == 7 && counted(1, "") == 2);
    number value = counter();
    assert(value == 10 && counter() == 11 && also_known() == 4 && !absent && started == 12);

    assert(__sync_fetch_and_add(&value, 5) == 10 && __atomic_sub_fetch(&value, 1, 0) == 14);
    int expected = 0;
    assert(!__atomic_compare_exchange_n(&value, &expected, 1, 0, 0, 0) && expected == 14);
    assert(__sync_bool_compare_and_swap(&value, 14, 2) && __atomic_exchange_n(&value, 3, 0) == 2);
    return 0;
}

int defined_later(int value) { return value + 1; }
