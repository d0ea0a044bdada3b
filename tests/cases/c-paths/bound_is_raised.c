// gillie test
// expect test_deep_bug failed assertion
// expect test_long_loop ok
// With no `--unroll`, a loop may fork more often than the first round allows.
#include <assert.h>
#include <gillie.h>

void test_deep_bug(void) {
    unsigned n = gillie_uint(), i = 0;
    while (i < n) i++;
    assert(i != 300); //~ assertion
}

void test_long_loop(void) {
    unsigned n = gillie_uint(), i = 0;
    gillie_assume(n <= 400);
    while (i < n) i++;
    assert(i == n);
}
