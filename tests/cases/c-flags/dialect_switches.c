// gillie test -O2 -fwrapv -fshort-enums -fms-extensions -ftrivial-auto-var-init=zero -std=c2x -O0 -fno-wrapv
// expect test_cancelled failed signed-overflow
// expect test_layouts ok
// expect test_c2x ok
// expect test_zeroed ok
#include <assert.h>

void test_cancelled(void)
{
#ifndef __OPTIMIZE__
    int most = 2147483647;
    most++; //~ signed-overflow
#endif
}

void test_layouts(void)
{
    enum wide { WIDE = 256 };
    struct base { int id; };
    struct derived { struct base; char tag; } derived = {{7}, 0};
    assert(sizeof(enum wide) == 2 && sizeof derived == 8 && derived.id == 7);
}

void test_zeroed(void)
{
    int count, row[3], *none;
    struct { char tag; double weight; } record;
    assert(count + row[2] + record.tag == 0 && !none);
}

void test_c2x(void) { assert(1'000 == 1000 && sizeof u8'a' == 1); }
