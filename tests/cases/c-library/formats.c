// gillie test
// expect test_portable_printing ok
// expect test_size_as_int failed undefined-behaviour
// expect test_int_as_long failed undefined-behaviour
// expect test_int_as_double failed undefined-behaviour
// expect test_character_as_string failed undefined-behaviour
// expect test_wide_as_string failed undefined-behaviour
// expect test_size_as_precision failed undefined-behaviour
// expect test_lone_percent failed undefined-behaviour
// expect test_zeros_before_a_string failed undefined-behaviour
// expect test_numbered_argument inconclusive unsupported
// expect test_portable_scanning ok
// expect test_float_into_double failed undefined-behaviour
// expect test_int_into_long failed undefined-behaviour
// expect test_missing_ampersand failed undefined-behaviour
// expect test_missing_place_that_is_not_reached failed out-of-bounds
// A format is checked against ISO C, and against the types of its arguments.
#define _GNU_SOURCE
#include <gillie.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void test_portable_printing(void) {
    int count;
    char text[8] = "a";
    printf("%zu %llu %" PRId64 " %x %c %hhd", sizeof count, (uint64_t)1, (int64_t)1, -1, 'a', text[0]);
    printf("%s %s %p %lf %Lf %-*.*s %%%n", (unsigned char *)text, (void *)text, &count, 1.0f, 1.0L, 3, 1, text, &count);
}

void test_size_as_int(void) { printf("%d", strlen("a")); }
void test_int_as_long(void) { printf("%ld", 1); }
void test_int_as_double(void) { printf("%.1f", 7 / 2); }
void test_character_as_string(void) { printf("%s", 'a'); }
void test_wide_as_string(void) { printf("%s", L"a"); }
void test_size_as_precision(void) { printf("%.*s", sizeof "a", "a"); }
void test_lone_percent(void) { printf("100%"); }
void test_zeros_before_a_string(void) { printf("%05s", "a"); }
void test_numbered_argument(void) { printf("%1$d", 1); }

void test_portable_scanning(void) {
    unsigned number;
    size_t size;
    double real;
    char word[4], letter;
    assert(sscanf("1 2 3.5 ab c", "%d %zu %lf %3s %c", &number, &size, &real, &word, &letter) == 5);
}

void test_float_into_double(void) {
    double real = 0;
    sscanf("1", "%f", &real);
}

void test_int_into_long(void) {
    long number = 0;
    sscanf("1", "%d", &number);
}

void test_missing_ampersand(void) {
    int number = 0;
    sscanf("1", "%d", number);
}

void test_missing_place_that_is_not_reached(void) {
    int number;
    sscanf("x", "%d %d", &number);
}
