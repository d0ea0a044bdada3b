// gillie test
// expect test_hides_from_the_optimiser ok
// expect test_output_from_nowhere inconclusive unsupported
#include <assert.h>

void test_hides_from_the_optimiser(void) {
    int index = 3, copy, calls = 0, row[2];
    __asm__ volatile("" : "+r"(index));
    __asm__ volatile("" : : "r"(calls++), [row] "m"(row) : "memory");
    __asm__("" : "=r"(copy) : "0"(index));
    assert(index == 3 && copy == 3 && calls == 1);
}

void test_output_from_nowhere(void) {
    int value = 0;
    __asm__("" : "=r"(value));
    assert(value == 0);
}
