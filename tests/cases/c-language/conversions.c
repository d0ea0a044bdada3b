// gillie test
// expect main ok
// Promotions, conversions, bit-fields and 128-bit integers, on constants and on variables.
#include <assert.h>
#include <limits.h>
#include <stdint.h>

#define KIND(x) _Generic((x), int: 'i', unsigned: 'u', long: 'l', unsigned long: 'L', \
    unsigned long long: 'Q', char: 'c', float: 'f', double: 'd', const char *: 'S', char *: 's', default: '?')

struct fields { unsigned small : 3, whole : 32; int sign : 2; _Bool flag : 1; uint64_t wide : 40; };
enum level { LOW, HIGH };
enum signed_level { BELOW = -1, ABOVE };
enum __attribute__((packed)) tiny { TINY = 200 };
enum huge { HUGE_ONE = 1L << 40 };

int main(void)
{
    unsigned char byte = 250;
    signed char tiny = -128;
    unsigned one = 1;
    long minus = -1;
    struct fields f = {7, 0, 1, 1, 0};

    assert(KIND(byte + byte) == 'i' && KIND(one + minus) == 'l' && KIND(1ul + 1ll) == 'Q');
    assert(KIND(2147483648) == 'l' && KIND(0x80000000) == 'u' && KIND('a') == 'i');
    assert(KIND((char)1) == 'c' && KIND(1.f * 2) == 'f' && KIND(1.f * 2.) == 'd' && KIND("") == 's');
    assert(KIND(byte << 1L) == 'i' && KIND(f.small + 0) == 'i' && KIND(f.whole + 0) == 'u');
    assert(KIND(one ? "" : (const char *)0) == 'S' && KIND(sizeof 0) == 'L');
    assert(!(-1 < one) && minus < one && -one == UINT_MAX && ~byte == -251 && -tiny == 128);
    assert((byte += 10) == 4 && --tiny == 127 && (byte -= 5.5 - 6) == 4 && (tiny >>= 2) == 31);
    assert(-7 / (int)(one + one) == -3 && -7 % (int)(one + one) == -1 && minus >> 63 == -1);
    assert(f.small - 8 < 0 && f.whole - 1 > 0 && ++f.small == 0 && f.sign++ == 1 && f.sign == -2);
    assert((f.small = 9) == 1 && (f.flag = 2) == 1 && (f.flag += 1) == 1 && --f.wide == 0xffffffffff);
    assert(f.wide + 1 == 0 && f.wide + 1L == 1L << 40 && f.wide << 8 >> 8 == UINT_MAX);
    assert(_Generic((enum level)0, enum other { OTHER }: 0, enum level: 1));
    assert((_Bool)0.5 && (_Bool)256 && (_Bool)&f && !(_Bool)-0.0 && (int)-2.9 == -2);
    assert((float)16777217 == 16777216 && (double)(uint64_t)minus == 0x1p64 && 0.1f != 0.1);
    assert((enum level)-1 > 0 && (enum signed_level)-1 < 0);
    assert(sizeof(enum tiny) == 1 && sizeof HUGE_ONE == 8 && sizeof HIGH == 4);
    assert('\377' == -1 && 'ab' == 0x6162 && u'\xffff' == 65535 && sizeof U"ab" == 12);

    unsigned __int128 big = (unsigned __int128)(uint64_t)minus * (uint64_t)minus;
    assert((uint64_t)(big >> 64) == UINT64_MAX - 1 && (uint64_t)big == 1 && big + big < big);
    assert((__int128)big < 0 && big / (uint64_t)minus == UINT64_MAX);
    assert(~(unsigned __int128)0 / 3 >> 120 == 0x55 && ~(unsigned __int128)0 > big);

    int sum;
    unsigned char narrow;
    assert(__builtin_add_overflow(INT_MAX, one, &sum) && sum == INT_MIN);
    assert(!__builtin_sub_overflow(minus, -256, &narrow) && narrow == 255);
    assert(__builtin_mul_overflow_p(minus, one, 0u) && !__builtin_smul_overflow(6, 7, &sum));
    double zero = 0, nan = zero / zero;
    assert(nan != nan && !(nan < 1) && !(nan >= 1) && nan && __builtin_isnan(nan));
    assert(__builtin_isinf_sign(-1 / zero) == -1 && __builtin_signbit(-zero) && !-zero);
    assert(__builtin_isunordered(nan, 1) && __builtin_isnormal(1.0L) && !__builtin_isnormal(1e-310));
    return 0;
}
