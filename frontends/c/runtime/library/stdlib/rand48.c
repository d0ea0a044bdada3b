/* The 48-bit generator that POSIX specifies. */
#include <gillie/library.h>

static unsigned long long state;

static unsigned long long advance(void) {
    /* A proof reads any value from the state. */
    if (!STATE_IS_HIDDEN)
        __gillie_assuming("`drand48` gives glibc's sequence");
    return state = (state * 0x5DEECE66D + 11) % (1ULL << 48);
}

void srand48(long seed) { state = (unsigned long long)(unsigned)seed << 16 | 0x330E; }
double drand48(void) { return (double)advance() / 0x1p48; }
long lrand48(void) { return (long)(advance() >> 17); }
long mrand48(void) { return (int)(advance() >> 16); }
