// gillie test --deny leak
// expect test_table_of_pointers ok
// expect test_table_of_structs ok
// expect test_unaligned_read ok
// expect test_maybe_set failed uninitialised
// expect test_surely_set ok
// expect test_copy_of_any_length ok
// expect test_overlapping_moves ok
// expect test_vast_block ok
// expect test_overwritten_pointer failed leak
// expect test_pointer_kept_as_bytes ok
// expect test_pointer_kept_as_number ok
// expect test_stray_pointer_survives_a_cast ok
// expect test_number_in_a_pointer ok
// expect test_addresses_are_apart ok
// expect test_long_dead_local failed use-after-free
// expect test_long_freed_block failed double-free
// expect test_reads_a_function failed invalid-pointer
// expect test_many_guarded_writes ok
// Symbolic offsets and sizes, addresses, and blocks that died long ago.
#include <assert.h>
#include <gillie.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static unsigned below(unsigned bound)
{
    unsigned number = gillie_int();
    gillie_assume(number < bound);
    return number;
}

void test_table_of_pointers(void)
{
    int a = 0, b = 1, c = 2, *table[] = {&a, &b, &c};
    unsigned i = below(3), j = below(3);
    table[i] = &c;
    assert(*table[j] == (i == j ? 2 : j));
}

void test_table_of_structs(void)
{
    struct { char tag; int *cell; short count; } rows[4] = {0}, row;
    int cell = 7;
    unsigned i = below(4), j = below(4);
    rows[i].cell = &cell;
    rows[j].count = 3;
    row = rows[j];
    assert(row.count == 3 && row.tag == 0 && (row.cell ? *row.cell == 7 && i == j : i != j));
}

void test_unaligned_read(void)
{
    uint32_t words[2] = {0x03020100, 0x07060504};
    uint16_t half;
    unsigned at = below(7), hole = below(8);
    ((uint8_t *)words)[hole] = 0xff;
    memcpy(&half, (char *)words + at, 2);
    assert((half & 255) == (hole == at ? 255 : at) && half >> 8 == (hole == at + 1 ? 255 : at + 1));
}

void test_maybe_set(void)
{
    int cells[4];
    cells[below(4)] = 1;
    assert(cells[below(4)] == 1); //~ uninitialised
}

void test_surely_set(void)
{
    int cells[4], copy[4];
    unsigned i = below(4);
    cells[i] = 1;
    memcpy(copy, cells, sizeof cells);
    assert(copy[i] == 1);
}

void test_copy_of_any_length(void)
{
    unsigned length = below(1000), i = below(1000);
    char *from = malloc(length), *to = calloc(1000, 1);
    memset(from, 5, length);
    memcpy(to, from, length);
    assert(to[i] == (i < length ? 5 : 0));
    free(from);
    free(to);
}

void test_overlapping_moves(void)
{
    short cells[6] = {0, 1, 2, 3, 4, 5};
    unsigned gone = below(6), i = below(5);
    memmove(cells + gone, cells + gone + 1, (5 - gone) * sizeof *cells);
    assert(cells[i] == (i < gone ? i : i + 1));
}

void test_vast_block(void)
{
    long *cells = calloc(1L << 37, sizeof *cells);
    unsigned i = gillie_int();
    cells[(1L << 37) - 1] = 1;
    cells[i] = 2;
    assert(cells[i + 1L] == 0 && cells[(1L << 37) - 1] == 1);
    free((void *)(uintptr_t)cells);
}

void test_overwritten_pointer(void)
{
    static int *kept[2];
    unsigned i = below(2);
    kept[i] = malloc(4); //~ leak
    kept[1 - i] = NULL;
    kept[0] = kept[1] = NULL;
}

void test_pointer_kept_as_bytes(void)
{
    static unsigned char kept[8];
    int *block = malloc(4);
    for (int i = 0; i < 8; i++)
        kept[i] = ((unsigned char *)&block)[i];
}

void test_pointer_kept_as_number(void)
{
    static uintptr_t kept;
    kept = (uintptr_t)malloc(4) | below(2);
}

void test_stray_pointer_survives_a_cast(void)
{
    int cells[4] = {1, 2, 3, 4};
    unsigned i = below(4);
    int *end = (int *)((uintptr_t)cells + sizeof cells);
    assert(*(int *)((uintptr_t)end - 4 * (i + 1)) == 4 - i);
}

void test_number_in_a_pointer(void)
{
    int number = gillie_int(), cell;
    void *slots[2] = {(void *)(uintptr_t)&cell, (void *)(intptr_t)number};
    assert((intptr_t)slots[1] == number && slots[0] != slots[1]);
}

void test_addresses_are_apart(void)
{
    _Alignas(256) char first[3], second[1 << 21], third[1];
    uintptr_t a = (uintptr_t)first, b = (uintptr_t)second, c = (uintptr_t)third;
    assert(a % 256 == 0 && b % 256 == 0 && a - b > sizeof second && c - b > sizeof second && c - a > 3);
}

static int *local(void)
{
    int cell = 0, *pointer = &cell;
    return pointer;
}

void test_long_dead_local(void)
{
    int *first = local();
    for (int i = 0; i < 9000; i++)
        local();
    *first = 1; //~ use-after-free
}

void test_long_freed_block(void)
{
    void *first = malloc(1);
    free(first);
    for (int i = 0; i < 9000; i++)
        free(malloc(1));
    free(first); //~ double-free
}

void test_reads_a_function(void)
{
    assert(*(char *)local); //~ invalid-pointer (no sanitizer sees this)
}

void test_many_guarded_writes(void)
{
    static char cells[4000];
    unsigned i = below(1000);
    for (int k = 0; k < 3000; k++)
        cells[i + k] = k % 100;
    assert(cells[i + 5] == 5 && cells[3999] == 0);
}
