// gillie test
// expect test_copy_compares_equal ok
// expect test_one_changed_byte_decides ok
// expect test_equal_blocks_agree_everywhere ok
// expect test_short_blocks ok
// expect test_far_difference failed
// expect test_unset_tail failed
// expect test_one_too_many failed
#include <assert.h>
#include <gillie.h>
#include <stdlib.h>
#include <string.h>

static size_t size, at;
static unsigned char *left, *right;

static void prepare(size_t least, size_t most) {
    size = gillie_size(), at = gillie_size();
    gillie_assume(least <= size && size <= most && at < size);
    left = malloc(size), right = malloc(size);
    memset(left, 7, size);
}

void test_copy_compares_equal(void) {
    prepare(1, 1UL << 60);
    left[at] = gillie_uchar();
    memcpy(right, left, size);
    assert(memcmp(left, right, size) == 0);
}

void test_one_changed_byte_decides(void) {
    prepare(1, 1UL << 60);
    memset(right, 7, size);
    right[at] = 9;
    assert(memcmp(left, right, size) < 0 && memcmp(right, left, size) > 0 && memcmp(left, right, at) == 0);
}

void test_equal_blocks_agree_everywhere(void) {
    prepare(1, 1UL << 60);
    memset(right, gillie_uchar(), size);
    assert(memcmp(left, right, size) != 0 || right[at] == 7);
}

void test_short_blocks(void) {
    prepare(1, 12);
    memset(right, 7, at);
    right[at] = 5;
    assert(memcmp(left, right, size) == 2);
}

void test_far_difference(void) {
    prepare(3000, 1UL << 60);
    memcpy(right, left, size);
    right[size - 1] = 0;
    assert(memcmp(left, right, size) == 0); //~ assertion
}

int test_unset_tail(void) {
    prepare(100, 1UL << 60);
    memset(right, 7, size - 1);
    return memcmp(left, right, size); //~ uninitialised
}

int test_one_too_many(void) {
    prepare(1, 1UL << 60);
    return memcmp(left, left, size + 1); //~ out-of-bounds
}
