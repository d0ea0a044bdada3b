// gillie test
// expect test_equal_arguments ok
// expect test_other_arguments failed
#include <assert.h>

int nondet_int(void);
unsigned __CPROVER_uninterpreted_hash(const void *key, unsigned char seed);

void test_equal_arguments(void) {
    int key, seed = nondet_int();
    unsigned first = __CPROVER_uninterpreted_hash(&key, seed);
    assert(seed != 257 || first == __CPROVER_uninterpreted_hash(&key, 1));
}

void test_other_arguments(void) {
    int keys[2];
    assert(__CPROVER_uninterpreted_hash(keys, 0) == __CPROVER_uninterpreted_hash(keys + 1, 0)); //~ assertion
}
