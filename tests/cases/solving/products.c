// gillie test
// expect test_overflow_is_seen_by_dividing_back ok
// expect test_guard_is_off_by_one failed assertion
// expect test_cell_of_a_grid ok
// expect test_rounding_up_to_a_multiple ok
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

size_t nondet_size_t(void);
int nondet_int(void);

void test_overflow_is_seen_by_dividing_back(void)
{
    size_t count = nondet_size_t(), each = nondet_size_t(), total = count * each;
    if (each != 0 && total / each == count)
        assert(total >= count);
}

void test_guard_is_off_by_one(void)
{
    size_t count = nondet_size_t(), each = nondet_size_t();
    if (each > 1 && count <= SIZE_MAX / each + 1)
        assert(count * each >= count); //~ assertion
}

void test_cell_of_a_grid(void)
{
    int width = nondet_int(), height = nondet_int(), x = nondet_int(), y = nondet_int();
    if (width > 30000 || height > 30000 || x < 0 || x >= width || y < 0 || y >= height)
        return;
    int cell = y * width + x;
    assert(cell < width * height && cell / width == y && cell % width == x);
}

void test_rounding_up_to_a_multiple(void)
{
    size_t size = nondet_size_t(), unit = nondet_size_t();
    if (unit == 0 || unit > 1 << 30 || size > 1UL << 60)
        return;
    size_t rounded = (size + unit - 1) / unit * unit;
    assert(rounded >= size && rounded - size < unit);
    assert(rounded % unit == 0);
}
