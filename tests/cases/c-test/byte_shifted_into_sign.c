// gillie test
// expect main failed
// A byte is promoted to int, so shifting it by 24 can reach the sign.
#include <stdint.h>

static uint32_t big_endian(const uint8_t *p)
{
    uint32_t low = p[1] << 16 | p[2] << 8 | p[3];
    return p[0] << 24 | low; //~ invalid-shift
}

int main(void)
{
    uint8_t header[4];
    for (int i = 0; i < 4; i++)
        header[i] = nondet_uchar();
    return big_endian(header) == 0xcafe;
}
