// gillie test
// expect main ok
// Packed structs and bit-fields lie over received bytes as they do with gcc.
#include <gillie.h>
#include <stdint.h>
#include <string.h>

struct __attribute__((packed)) header {
    uint8_t words : 4, version : 4;
    uint16_t length;
    uint32_t sequence : 20;
    int32_t drift : 12;
};

#pragma pack(push, 2)
struct trailer { char kind; long sum; };
#pragma pack(pop)

_Static_assert(sizeof(struct header) == 7 && offsetof(struct trailer, sum) == 2, "layout");

int main(void)
{
    uint8_t wire[sizeof(struct header)];
    struct header header;
    gillie_bytes(wire, sizeof wire);
    memcpy(&header, wire, sizeof header);
    assert(header.version == wire[0] >> 4 && header.length == wire[1] + 256 * wire[2]);
    assert(header.sequence >> 16 == (wire[5] & 15) && (header.drift < 0) == (wire[6] > 127));
    return 0;
}
