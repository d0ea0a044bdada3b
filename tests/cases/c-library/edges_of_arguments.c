// gillie test
// expect test_class_compared_with_one failed assertion
// expect test_case_of_any_int failed undefined-behaviour
// expect test_class_of_any_char ok
// expect test_odd_alignments ok
// expect test_huge_aligned_size failed null-dereference
// expect test_sort_of_one_short_element failed out-of-bounds
// expect test_exit_in_a_handler failed undefined-behaviour
// expect test_locale_of_the_environment inconclusive unsupported
// expect test_fault_in_the_c_locale failed assertion
// expect test_locale_that_the_program_set ok
// What glibc does at the edges, and what ISO C leaves undefined there.
#include <ctype.h>
#include <errno.h>
#include <gillie.h>
#include <locale.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void leave(void) { exit(1); }

void test_class_compared_with_one(void) { assert(isspace(' ') == 1); }
void test_case_of_any_int(void) { toupper(gillie_int()); }
void test_class_of_any_char(void) { assert((isalnum(gillie_char()) & ~8) == 0); }

void test_odd_alignments(void) {
    void *block = aligned_alloc(48, 10);
    assert((uintptr_t)block % 64 == 0);
    free(block);
    assert(posix_memalign(&block, 24, 8) == EINVAL);
    assert(!memalign((size_t)1 << 60, 8) && errno == ENOMEM);
}

void test_huge_aligned_size(void) {
    char *block = NULL;
    posix_memalign((void **)&block, 64, gillie_size() | 1);
    block[0] = 0;
    free(block);
}

void test_sort_of_one_short_element(void) { qsort(&(char){0}, 1, sizeof(int), order); }

void test_exit_in_a_handler(void) {
    atexit(leave);
    exit(0);
}

void test_locale_of_the_environment(void) { setlocale(LC_NUMERIC, ""); }
void test_fault_in_the_c_locale(void) { assert(!setlocale(LC_ALL, "")); }

void test_locale_that_the_program_set(void) {
    setenv("LC_ALL", "POSIX", 1);
    assert(strcmp(setlocale(LC_ALL, ""), "C") == 0);
}
