// gillie test
// expect test_average ok
// expect test_power_of_two ok
// expect test_magnitude failed
//
// With no `main`, each function named `test_…` is an entry point. Each covers every value of its
// inputs, so the one `int` in four billion that has no negation is found.
#include <gillie.h>

static unsigned average(unsigned a, unsigned b) { return (a & b) + ((a ^ b) >> 1); }

static int is_power_of_two(unsigned n) { return n && !(n & (n - 1)); }

static int magnitude(int n)
{
    return n < 0 ? -n : n; //~ signed-overflow
}

void test_average(void)
{
    unsigned a = gillie_uint(), b = gillie_uint();
    assert(average(a, b) == ((unsigned long)a + b) / 2);
}

void test_power_of_two(void)
{
    unsigned shift = gillie_uint();
    gillie_assume(shift < 32);
    assert(is_power_of_two(1u << shift) && !is_power_of_two((1u << shift) * 3 | 6));
}

void test_magnitude(void)
{
    assert(magnitude(gillie_int()) >= 0);
}
