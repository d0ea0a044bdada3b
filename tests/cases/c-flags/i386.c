// gillie test -m32 -D_FILE_OFFSET_BITS=64
// expect test_types ok
// expect test_pointers_take_four_bytes ok
// expect test_size_wraps failed
// expect test_large_count failed
// expect test_wide_offsets inconclusive unsupported
#include <assert.h>
#include <gillie.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void test_types(void) {
    assert(_Generic(1L + 1u, unsigned long: 1, default: 0) && _Generic(2147483648, long long: 1, default: 0));
    assert(sizeof(long double) == 12 && _Alignof(double) == 4 && __alignof__(double) == 8);
    assert((long long)(void *)-1 == -1 && SIZE_MAX == UINT32_MAX && !malloc(1u << 31));
}

void test_pointers_take_four_bytes(void) {
    int cells[2], *pair[2] = {cells, cells + 1}, *copy;
    uint32_t address;
    memcpy(&address, (char *)pair + 4, 4);
    memcpy(&copy, &address, 4);
    assert(copy == cells + 1 && pair[gillie_bool()] >= cells);
}

void test_size_wraps(void) {
    size_t count = gillie_uint();
    gillie_assume(count > 1 && count < 0x50000000);
    int *row = malloc(count * sizeof *row);
    if (row)
        row[1] = 0; //~ out-of-bounds
    free(row);
}

void test_large_count(void) {
    int *row = calloc(gillie_range(1, 1 << 30), sizeof *row);
    *row = 1; //~ null-dereference
    free(row);
}

void test_wide_offsets(void) {
    struct stat status;
    fstat(0, &status);
}
