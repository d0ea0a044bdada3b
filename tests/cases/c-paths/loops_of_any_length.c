// gillie test
// expect test_fill ok
// expect test_two_counters ok
// expect test_late_overrun failed out-of-bounds
// expect test_last_round_leaks ok leak
// A loop with no useful bound is `ok` once its invariant is found, which hides nothing that comes late.
#include <assert.h>
#include <gillie.h>
#include <stdlib.h>

void test_fill(void) {
    int n = gillie_int();
    gillie_assume(0 < n && n < 1000000);
    int *squares = malloc(n * sizeof *squares);
    for (int i = 0; i < n; i++) squares[i] = i & 7;
    free(squares);
}

void test_two_counters(void) {
    unsigned n = gillie_uint(), up = 0, down = n;
    while (down > 0) up++, down--;
    assert(up == n);
}

void test_late_overrun(void) {
    char line[100];
    int n = gillie_int();
    gillie_assume(n <= 101);
    for (int i = 0; i < n; i++) line[i] = 0; //~ out-of-bounds
}

void test_last_round_leaks(void) {
    int n = gillie_int();
    gillie_assume(n <= 40);
    char *block = malloc(1);
    int i = 0;
    while (i < n) i++;
    if (i < 40) free(block);
}
