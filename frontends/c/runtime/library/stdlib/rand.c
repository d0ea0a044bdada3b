/* The sequence that `rand` gives on Linux: x[n] = x[n - 3] + x[n - 31], less its lowest bit. */
#include <gillie/library.h>

enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310 };

static unsigned history[LONG_LAG], position;
static _Bool seeded;

static int advance(void) {
    unsigned at = position % LONG_LAG;
    unsigned next = history[(at + SHORT_LAG) % LONG_LAG] += history[at];
    position = at + 1;
    return (int)(next / 2);
}

static void seed_with(unsigned seed) {
    if (STATE_IS_HIDDEN)
        return;
    long long word = seed ? (int)seed : 1;
    for (int at = 0; at < LONG_LAG; at++) {
        history[at] = (unsigned)word;
        word = word * 16807 % 2147483647;
        word += word < 0 ? 2147483647 : 0;
    }
    position = 0;
    seeded = 1;
    for (int round = 0; round < WARM_UP; round++)
        advance();
}

static int draw(void) {
    /* A proof reads any value from the library's state, so it holds for every sequence. */
    if (STATE_IS_HIDDEN)
        return (int)(history[0] / 2);
    __gillie_assuming("`rand` gives glibc's sequence");
    if (!seeded)
        seed_with(1);
    return advance();
}

int rand(void) { return draw(); }
long random(void) { return draw(); }
void srand(unsigned seed) { seed_with(seed); }
void srandom(unsigned seed) { seed_with(seed); }

int rand_r(unsigned *state) {
    __gillie_assuming("`rand` gives glibc's sequence");
    unsigned result = 0;
    for (int part = 0; part < 3; part++) {
        *state = *state * 1103515245 + 12345;
        result = result * 1024 + *state / 65536 % (part == 0 ? 2048 : 1024);
    }
    return (int)result;
}
