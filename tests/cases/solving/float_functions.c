// gillie test
// expect test_floor_is_below ok
// expect test_root_of_a_negative failed assertion
// expect test_absolute_value ok
// expect test_zeros_are_equal_and_differ failed assertion
// expect test_scaled_level_fits_a_byte ok
// expect test_level_may_not_fit failed signed-overflow
// expect test_sum_is_not_associative failed assertion
// expect test_sine_is_not_modelled inconclusive unsupported
#include <assert.h>
#include <math.h>

double nondet_double(void);
float nondet_float(void);

void test_floor_is_below(void)
{
    double x = nondet_double();
    assert(isnan(x) || (floor(x) <= x && x <= ceil(x)));
}

void test_root_of_a_negative(void)
{
    float x = nondet_float();
    if (x > -1.0f && x < 1.0f)
        assert(sqrtf(x) < 1.0f); //~ assertion
}

void test_absolute_value(void)
{
    double x = nondet_double();
    assert(x != x || (fabs(x) >= x && fabs(x) >= -x));
}

void test_zeros_are_equal_and_differ(void)
{
    double x = nondet_double();
    if (x == 0)
        assert(1 / x > 0); //~ assertion
}

void test_scaled_level_fits_a_byte(void)
{
    float level = nondet_float(), gain = nondet_float();
    if (level >= 0 && level <= 1 && gain >= 0 && gain <= 255)
        assert((unsigned char)(level * gain + 0.5f) <= gain + 1);
}

int test_level_may_not_fit(void)
{
    float level = nondet_float();
    return level > 0 ? (int)(level * 100) : 0; //~ signed-overflow
}

void test_sum_is_not_associative(void)
{
    double a = nondet_double(), b = nondet_double(), c = nondet_double();
    if (a > 1 && a < 10 && b > 1 && b < 10 && c > 1 && c < 10)
        assert(a + b + c == a + (b + c)); //~ assertion
}

void test_sine_is_not_modelled(void)
{
    assert(!(sin(nondet_double()) > 1));
}
