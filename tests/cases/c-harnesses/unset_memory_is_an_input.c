// gillie test --uninitialised input
// expect test_member failed
// expect test_one_value_however_it_is_read ok
// expect test_any_index ok
// expect test_two_places_may_differ failed
// expect test_copy_keeps_the_input ok
// expect test_each_round_has_its_own failed
// expect test_pointer failed
// expect test_truth ok
// expect test_structs_compare ok
// expect test_calloc_is_set ok
// expect test_havoc_of_any_size failed
#include <assert.h>
#include <stdlib.h>
#include <string.h>

void test_member(void) {
    struct { char tag; long size; } header;
    assert(header.size != 300 || header.tag != -2); //~ assertion
}

void test_one_value_however_it_is_read(void) {
    union { unsigned whole; unsigned char bytes[4]; } first, second;
    unsigned at;
    __CPROVER_assume(at < 4 && first.whole == 0x04030201 && second.bytes[at] == 9);
    assert(first.bytes[at] == at + 1 && (second.whole >> 8 * at & 255) == 9);
}

void test_any_index(void) {
    size_t count, i, j;
    __CPROVER_assume(count < 1UL << 40 && i < count && j < count);
    int *row = malloc(count * sizeof *row);
    assert(i != j || row[i] == row[j]);
    free(row);
}

void test_two_places_may_differ(void) {
    size_t size, i;
    __CPROVER_assume(size > 5000 && size < 1UL << 40 && i < size && i > 4000);
    char *row = malloc(size);
    assert(row[i] == row[0]); //~ assertion
    free(row);
}

void test_copy_keeps_the_input(void) {
    size_t size, i;
    __CPROVER_assume(size < 1UL << 40 && i < size);
    char *from = malloc(size), *to = malloc(size);
    memcpy(to, from, size);
    assert(to[i] == from[i]);
    free(from), free(to);
}

void test_each_round_has_its_own(void) {
    int last = 0;
    for (int round = 0; round < 2; round++) {
        int value;
        assert(round == 0 || value == last); //~ assertion
        last = value;
    }
}

int test_pointer(void) {
    int real, *pointer;
    assert(pointer != &real);
    return *pointer; //~ null-dereference
}

void test_truth(void) {
    struct { _Bool flag; } options;
    _Bool flag;
    assert(options.flag + flag <= 2);
}

void test_structs_compare(void) {
    struct { char tag; int row[2]; void *next; } old, new = old;
    assert(new == old);
    new.row[1] ^= 1;
    assert(new != old);
}

void test_calloc_is_set(void) {
    int *zero = calloc(1, sizeof *zero);
    assert(*zero == 0);
    free(zero);
}

void test_havoc_of_any_size(void) {
    size_t size;
    __CPROVER_assume(size > 100000 && size < 1UL << 40);
    char *row = calloc(size, 1);
    __CPROVER_havoc_slice(row + 1, size - 1);
    assert(row[0] == 0);
    assert(row[size - 1] == 0); //~ assertion
    free(row);
}
