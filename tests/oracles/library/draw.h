/* Each program beside this one calls library functions on drawn arguments and prints the results,
 * which must not depend on whose library it is. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PICK(array) (array)[below(COUNT(array))]

/* Prints what a call gives, and what it leaves in `errno`. */
#define SHOW(call) do { \
    errno = 0; \
    long result = (long)(call); \
    int error = errno; \
    printf("%ld!%d ", result, error); \
} while (0)

static uint64_t state;

static uint64_t draw(void) {
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static int below(size_t limit) { return (int)(draw() % limit); }

static uint64_t draw_integer(void) {
    uint64_t bits = draw();
    int shift = below(64), kind = below(4);
    return kind == 0 ? (1ULL << shift) - bits % 2 : kind == 1 ? -(bits >> shift) : bits >> shift;
}

static double draw_double(void) {
    static const double edges[] = {0.0, -0.0, 0.5, 1.5, 2.5, -1, 1, 9.5, 999999.5, 1e-5, 1e22, 5e-324,
                                   2.2250738585072014e-308, 1.7976931348623157e308, 1.0 / 0.0, -1.0 / 0.0};
    union { uint64_t bits; double value; } any = {draw()};
    int kind = below(8), numerator = below(20001) - 10000;
    if (kind == 0)
        return any.value == any.value ? any.value : __builtin_nan("");
    if (kind < 3)
        return PICK(edges);
    return kind < 5 ? numerator / 8.0 : numerator / (double)(1 + below(10000));
}

static char *draw_text(char *text, int longest, const char *alphabet) {
    int length = below(longest + 1);
    for (int at = 0; at < length; at++)
        text[at] = alphabet[below(strlen(alphabet))];
    text[length] = 0;
    return text;
}

/* Joins some of the pieces. */
static char *draw_pieces(char *text, int most, const char *const *pieces, size_t count) {
    text[0] = 0;
    for (int left = 1 + below(most); left > 0; left--)
        strcat(text, pieces[below(count)]);
    return text;
}

static void one_round(void);

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    state = strtoul(argv[1], NULL, 10);
    for (int rounds = atoi(argv[2]); rounds > 0; rounds--)
        one_round();
    return 0;
}
