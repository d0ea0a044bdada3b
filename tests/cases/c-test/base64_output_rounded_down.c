// gillie test
// expect main failed
// The size of an encoding is rounded down, so a last partial group does not fit.
#include <gillie.h>
#include <stdint.h>
#include <stdlib.h>

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static char *encode(const uint8_t *data, size_t length)
{
    char *text = malloc(length * 4 / 3 + 1), *out = text;
    uint32_t bits = 0;
    int count = 0;
    for (size_t i = 0; i < length; i++)
        for (bits = bits << 8 | data[i], count += 8; count >= 6; count -= 6)
            *out++ = digits[bits >> (count - 6) & 63];
    if (count)
        *out++ = digits[bits << (6 - count) & 63];
    *out = '\0'; //~ out-of-bounds
    return text;
}

int main(void)
{
    uint8_t data[4];
    size_t length = gillie_size();
    gillie_assume(length <= sizeof data);
    gillie_bytes(data, sizeof data);
    free(encode(data, length));
    return 0;
}
