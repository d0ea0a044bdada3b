/* What the generated programs share. No helper that a scan sees has a fault of its own. */
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The marks of native.h mean nothing to gillie. */
#ifndef AT
#define AT
#define TEST(condition)
#define UNDEFINED
#define RETURNING
#define USE(value) (value)
#endif

/* No allocation fails natively, so a scan must not take a later test of one for its failure. */
#ifdef SCANNING
static void *granted(void *block) {
    if (!block)
        abort();
    return block;
}
#define malloc(size) granted(malloc(size))
#define calloc(count, size) granted(calloc(count, size))
#define realloc(block, size) granted(realloc(block, size))
#endif

#ifndef LIMIT
#define LIMIT 2
#endif

static int level = 2;

enum mode { QUIET, LOUD };
struct settings { int flag; double weight; };
union word { unsigned whole; unsigned short halves[2]; unsigned char bytes[4]; };

_Noreturn void panic(void);
_Noreturn void give_up(int for_good);
int ask(void);

/* Unset bits that are masked away are no fault in a scan. In a test, to compute with them is. */
#ifdef TESTING
#define LOW_BYTE(word) (word).bytes[0]
void panic(void) { exit(0); }
#else
#define LOW_BYTE(word) ((word).whole & 255)
#endif

#ifndef SCANNING
static int answer;
int ask(void) { return answer; }

void give_up(int for_good) {
    if (for_good)
        panic();
    RETURNING
}
#endif

int rank(int a) {
    if (a < 0)
        return 2;
    return a > 0;
}

void discard(void *block) { free(block); }

static void drop(int **block) {
    free(*block);
    *block = NULL;
}

static int *grow(int *block) { return realloc(block, 5 * sizeof *block); }

int *fresh(void) { return malloc(3 * sizeof(int)); }

int *or_else(int *first, int *second) { return first ? first : second; }

static void clear(int *cell) {
    if (!cell)
        return;
    *cell = 0;
}

void put(int *cell, int value) { *cell = value; }

int get(const int *cell) { return *cell; }

static void put_if(int *cell, int wanted) {
    if (wanted)
        *cell = 6;
}

static void put_if_heavy(int *cell, const struct settings *settings) {
    if (settings->weight != 0)
        *cell = 6;
}

static void insist(int condition) {
    if (!condition)
        panic();
}

static unsigned total(int count, ...) {
    unsigned sum = 0;
    va_list values;
    va_start(values, count);
    while (count-- > 0)
        sum += va_arg(values, int);
    va_end(values);
    return sum;
}

static void format(char *text, size_t size, const char *pattern, ...) {
    va_list values;
    va_start(values, pattern);
    vsnprintf(text, size, pattern, values);
    va_end(values);
}
