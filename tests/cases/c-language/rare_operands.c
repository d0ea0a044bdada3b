// gillie test
// expect test_switch_with_one_way failed
// expect test_elvis_on_a_bit_field ok
// A switch reads its operand even if every case leads to one place, and `?:` promotes a bit-field.
#include <assert.h>

void test_switch_with_one_way(void)
{
    int mode;
    switch (mode) { //~ uninitialised
    case 1:
    default:
        break;
    }
}

void test_elvis_on_a_bit_field(void)
{
    struct { unsigned bits : 3; } flags = {0};
    assert((flags.bits ?: -1) < 0);
}
