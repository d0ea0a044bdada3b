static unsigned short swap16(unsigned short x) { return (unsigned short)(x << 8 | x >> 8); }
static unsigned swap32(unsigned x) { return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24; }

unsigned short __builtin_bswap16(unsigned short x) { return swap16(x); }
unsigned __builtin_bswap32(unsigned x) { return swap32(x); }

unsigned long long __builtin_bswap64(unsigned long long x) {
    return (unsigned long long)swap32((unsigned)x) << 32 | swap32((unsigned)(x >> 32));
}

unsigned short htons(unsigned short x) { return swap16(x); }
unsigned short ntohs(unsigned short x) { return swap16(x); }
unsigned htonl(unsigned x) { return swap32(x); }
unsigned ntohl(unsigned x) { return swap32(x); }
