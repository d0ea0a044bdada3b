// gillie test
// expect test_bounds_test_that_wraps failed invalid-pointer
// expect test_bounds_test_that_wraps_backwards failed invalid-pointer
// expect test_equal_after_a_whole_turn failed invalid-pointer
// expect test_pointer_from_bytes_may_be_anything inconclusive unsupported
// expect test_handle_of_a_later_block inconclusive unsupported
// expect test_a_short_way_outside ok
// expect test_number_carried_in_a_pointer ok
#include <gillie.h>
#include <stdint.h>
#include <stdlib.h>

static char buffer[16];
static int words[4];

int test_bounds_test_that_wraps(void)
{
    return buffer + gillie_size() <= buffer + sizeof buffer; //~ invalid-pointer
}

long test_bounds_test_that_wraps_backwards(void)
{
    char *end = buffer + sizeof buffer, *start = end - gillie_size();
    return start - buffer; //~ invalid-pointer
}

void test_equal_after_a_whole_turn(void)
{
    size_t count = gillie_size();
    assert(count == 0 || words + count != words); //~ invalid-pointer (no sanitizer sees this)
}

void test_pointer_from_bytes_may_be_anything(void)
{
    struct { char *owner; } record;
    gillie_bytes(&record, sizeof record);
    assert(record.owner != buffer);
}

void test_handle_of_a_later_block(void)
{
    void *handle = (void *)gillie_size(), *block = malloc(1);
    assert(handle != block);
    free(block);
}

void test_a_short_way_outside(void)
{
    int step = gillie_int();
    assert((words + step < words + 4) == (step < 4) && (words + step == words) == !step);
}

void test_number_carried_in_a_pointer(void)
{
    size_t large = gillie_size();
    int small = gillie_int();
    void *one = (void *)large, *other = (void *)(intptr_t)small;
    assert((one == NULL) == !large && (size_t)one == large && other != buffer);
}
