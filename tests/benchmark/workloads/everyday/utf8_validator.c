// gillie test
// expect main ok
// A validator of UTF-8 accepts no surrogate and nothing past U+10FFFF in N bytes.
#include <assert.h>
#include <stdint.h>
unsigned char __VERIFIER_nondet_uchar(void);

#ifndef N
#define N 16
#endif

int main(void) {
    uint8_t bytes[N];
    for (int i = 0; i < N; i++) bytes[i] = __VERIFIER_nondet_uchar();
    uint32_t point = 0;
    int left = 0, low = 0x80, high = 0xbf;
    for (int i = 0; i < N; i++) {
        uint8_t byte = bytes[i];
        if (left > 0) {
            if (byte < low || byte > high) return 1;
            point = point << 6 | (byte & 0x3f), left--, low = 0x80, high = 0xbf;
        } else if (byte < 0x80) {
            point = byte;
        } else if (byte >= 0xc2 && byte <= 0xdf) {
            point = byte & 0x1f, left = 1;
        } else if (byte >= 0xe0 && byte <= 0xef) {
            point = byte & 0x0f, left = 2;
            if (byte == 0xe0) low = 0xa0;
            if (byte == 0xed) high = 0x9f;
        } else if (byte >= 0xf0 && byte <= 0xf4) {
            point = byte & 0x07, left = 3;
            if (byte == 0xf0) low = 0x90;
            if (byte == 0xf4) high = 0x8f;
        } else {
            return 1;
        }
        if (left == 0) assert(point <= 0x10ffff && (point < 0xd800 || point > 0xdfff));
    }
    return 0;
}
