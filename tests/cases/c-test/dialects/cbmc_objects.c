// gillie test
// expect test_sizes ok
// expect test_freed_is_not_readable ok
// expect test_overflows ok
// expect test_havoc failed assertion
#include <limits.h>
#include <stdlib.h>

unsigned char nondet_uchar(void);

void test_sizes(void)
{
    char local[4], *block = malloc(10), *inside = block + 5;
    unsigned char length = nondet_uchar();
    __CPROVER_assert(__CPROVER_r_ok(inside, length) == (length <= 5), "room");
    __CPROVER_assert(!__CPROVER_w_ok(NULL, 0) && !__CPROVER_r_ok(block - 1, 1), "no room");
    __CPROVER_assert(__CPROVER_OBJECT_SIZE(inside) == 10 && __CPROVER_OBJECT_SIZE(NULL) == 0, "size");
    __CPROVER_assert(__CPROVER_POINTER_OFFSET(inside) == 5, "offset");
    __CPROVER_assert(__CPROVER_same_object(block, inside) && !__CPROVER_same_object(block, local), "same");
    __CPROVER_assert(__CPROVER_DYNAMIC_OBJECT(inside) && !__CPROVER_DYNAMIC_OBJECT(local), "heap");
    free(block);
}

void test_freed_is_not_readable(void)
{
    char *block = malloc(1);
    free(block);
    __CPROVER_assert(!__CPROVER_r_ok(block, 1), "gone");
}

void test_overflows(void)
{
    int small = nondet_uchar();
    __CPROVER_assert(__CPROVER_overflow_plus(INT_MAX, small) == (small > 0), "plus");
    __CPROVER_assert(__CPROVER_overflow_minus(0u, (unsigned)small) == (small > 0), "minus");
    __CPROVER_assert(!__CPROVER_overflow_mult(small, small) && __CPROVER_overflow_unary_minus(INT_MIN), "others");
}

void test_havoc(void)
{
    char pair[2] = {0};
    __CPROVER_havoc_object(pair + 1);
    __CPROVER_assert(pair[0] != 7, "the whole object changes"); //~ assertion
}
