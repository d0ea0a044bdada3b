// gillie test
// expect test_arrays ok
// expect test_numbers ok
// expect test_rooms ok
// expect test_havoc_of_a_freed_block failed
// expect test_size_from_inside failed
// expect test_one_that_is_not_modelled inconclusive unsupported
#include <assert.h>
#include <stdlib.h>

int nondet_int(void);

void test_arrays(void) {
    int value = nondet_int(), first[3], second[3], longer[4] = {0};
    __CPROVER_input("value", value);
    __CPROVER_array_set(first, value);
    __CPROVER_array_copy(second, first);
    __CPROVER_array_replace(longer, first);
    assert(__CPROVER_array_equal(first, second) && longer[2] == value && longer[3] == 0);
}

void test_numbers(void) {
    enum { OFF, ON = 4 } mode = nondet_int();
    assert(__CPROVER_enum_is_in_range(mode) == (mode == 0 || mode == 4));
    assert(__CPROVER_overflow_shl(1, 31) && !__CPROVER_overflow_shl(1u, 31));
    assert(__CPROVER_isinfd(__CPROVER_inf()) && __CPROVER_signf(-0.0f) && !__CPROVER_isnanld(1.0L));
    assert(__CPROVER_isfinitef(1.0f) && !__CPROVER_isnormald(0.0) && __CPROVER_abs(-2) == __CPROVER_fabs(-2));
    assert(klee_choose(1UL << 40) < 1UL << 40);
}

void test_rooms(void) {
    int *cells = __CPROVER_allocate(6, 1);
    assert(__CPROVER_r_ok(cells) && !__CPROVER_w_ok(cells + 1) && *cells == 0);
    free(cells);
    assert(!__CPROVER_LIVE_OBJECT(cells));
}

void test_havoc_of_a_freed_block(void) {
    char *block = malloc(2);
    free(block);
    __CPROVER_havoc_object(block); //~ use-after-free
}

void test_size_from_inside(void) {
    char row[4];
    klee_get_obj_size(row + 1); //~ assertion
}

void test_one_that_is_not_modelled(void) { assert(__CPROVER_is_zero_string("")); }
