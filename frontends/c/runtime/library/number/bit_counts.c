/* gcc's bit builtins, without a branch. */
static int ones(unsigned long long x) {
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f;
    x += x >> 8;
    x += x >> 16;
    x += x >> 32;
    return (int)(x & 127);
}

static int width(unsigned long long x) {
    for (int distance = 1; distance < 64; distance *= 2)
        x |= x >> distance;
    return ones(x);
}

static unsigned long long nonzero(unsigned long long x) {
    if (x == 0)
        __gillie_fail("assertion", "`__builtin_clz` and `__builtin_ctz` are undefined on 0");
    return x;
}

static int trailing_zeros(unsigned long long x) { return ones(~x & (x - 1)); }

static int first_set(unsigned long long x) {
    int position = trailing_zeros(x) + 1;
    return x ? position : 0;
}

int __builtin_popcount(unsigned x) { return ones(x); }
int __builtin_popcountl(unsigned long x) { return ones(x); }
int __builtin_popcountll(unsigned long long x) { return ones(x); }
int __builtin_parity(unsigned x) { return ones(x) & 1; }
int __builtin_parityl(unsigned long x) { return ones(x) & 1; }
int __builtin_parityll(unsigned long long x) { return ones(x) & 1; }
int __builtin_clz(unsigned x) { return 32 - width(nonzero(x)); }
int __builtin_clzl(unsigned long x) { return __LONG_WIDTH__ - width(nonzero(x)); }
int __builtin_clzll(unsigned long long x) { return 64 - width(nonzero(x)); }
int __builtin_ctz(unsigned x) { return trailing_zeros(nonzero(x)); }
int __builtin_ctzl(unsigned long x) { return trailing_zeros(nonzero(x)); }
int __builtin_ctzll(unsigned long long x) { return trailing_zeros(nonzero(x)); }
int __builtin_clrsb(int x) { return 31 - width(x < 0 ? ~x : x); }
int __builtin_clrsbl(long x) { return __LONG_WIDTH__ - 1 - width(x < 0 ? ~x : x); }
int __builtin_clrsbll(long long x) { return 63 - width(x < 0 ? ~x : x); }
int __builtin_ffs(int x) { return first_set(x); }
int __builtin_ffsl(long x) { return first_set(x); }
int __builtin_ffsll(long long x) { return first_set(x); }
int ffs(int x) { return first_set(x); }
int ffsl(long x) { return first_set(x); }
int ffsll(long long x) { return first_set(x); }
