/* The sequence that `rand` gives on Linux: x[n] = x[n - 3] + x[n - 31], less its lowest bit. Once
 * the seed depends on an input, each value is an input of its own. */
#include "../input/sources.h"

enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310, REMEMBERED = 64 };

static unsigned history[LONG_LAG], position;
static _Bool seeded;

/* The source of the values, or 0 if they are glibc's. Each call of `srand` may have one, by its number. */
static int source;
static unsigned seedings;

/* The first values after the latest such seed, and after the one before. Equal seeds give equal values. */
static struct sequence {
    unsigned seed, count;
    int values[REMEMBERED];
} *latest, *earlier;

static void choose_source(unsigned seed) {
    source = 0;
    seedings++;
    if (MAY_CHOOSE && __gillie_is_concrete(seed))
        return;
    char name[16] = "rand";
    if (seedings > 1) {
        int end = 5;
        for (unsigned rest = seedings; rest > 0; rest /= 10)
            end++;
        name[4] = '.';
        for (unsigned rest = seedings; rest > 0; rest /= 10)
            name[--end] = (char)('0' + rest % 10);
    }
    int opened = open_source(READINGS, name);
    if (opened < 0)
        return;
    source = opened;
    __gillie_free(earlier);
    earlier = latest;
    latest = __gillie_allocate(sizeof *latest, 16);
    latest->seed = seed;
    latest->count = 0;
}

static int chosen_value(void) {
    __gillie_assuming("after a seed that depends on an input, `rand` may give any values");
    int value = __gillie_has_next(source) ? __gillie_next(source, 0) : 0;
    __gillie_assume(value >= 0);
    unsigned at = latest->count;
    if (earlier && at < earlier->count) {
        unsigned seed = latest->seed, other_seed = earlier->seed;
        int other = earlier->values[at];
        __gillie_assume(seed != other_seed || value == other);
    }
    if (at < REMEMBERED)
        latest->values[latest->count++] = value;
    return value;
}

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
    if (HAS_HISTORY && source)
        return chosen_value();
    __gillie_assuming("`rand` gives glibc's sequence");
    if (!seeded)
        seed_with(1);
    return advance();
}

static void reseed(unsigned seed) {
    if (HAS_HISTORY)
        choose_source(seed);
    if (!HAS_HISTORY || !source)
        seed_with(seed);
}

int rand(void) { return draw(); }
long random(void) { return draw(); }
void srand(unsigned seed) { reseed(seed); }
void srandom(unsigned seed) { reseed(seed); }

int rand_r(unsigned *state) {
    __gillie_assuming("`rand` gives glibc's sequence");
    unsigned result = 0;
    for (int part = 0; part < 3; part++) {
        *state = *state * 1103515245 + 12345;
        result = result * 1024 + *state / 65536 % (part == 0 ? 2048 : 1024);
    }
    return (int)result;
}
