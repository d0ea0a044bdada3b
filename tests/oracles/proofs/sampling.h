/* Tests specifications on sampled states. A trial makes a state, calls the function, and evaluates
   the postcondition. */
#define HEAP_FILLING "malloc_fill_byte=190"
#include "runs.h"
#include <math.h>

/* Integers in assertions do not wrap. */
typedef __int128 integer;

enum trial { UNFIT, HELD, BROKEN };

#define TRIAL(name) __attribute__((no_sanitize("address", "undefined"))) static enum trial name(void)
#define GIVEN(condition) if (!(condition)) return UNFIT;
#define ENSURE(condition) if (!(condition)) return fprintf(stderr, "@broken %s\n", #condition), BROKEN;
#define ASSERTED(condition) if (!(condition)) fprintf(stderr, "@broken %s\n", #condition), _exit(1);

/* Any integer between the bounds, and often one at an edge. */
static integer draw(integer low, integer high) {
    static const long edges[] = {-129, -128, 100, 127, 128, 200, 255, 256, 32768, 2147483648};
    integer value;
    switch (random() % 6) {
    case 0: value = low + random() % 4 / 3; break;
    case 1: value = high - random() % 4 / 3; break;
    case 2: value = edges[random() % 10]; break;
    case 3: value = random() % 3 - 1; break;
    case 4: value = random() % 16 - 4; break;
    default: value = high + 1;
    }
    integer any = (integer)random() << 62 | random() << 31 | random();
    return low <= value && value <= high ? value : low + any % (high - low + 1);
}

static double draw_real(void) {
    static const double reals[] = {-INFINITY, -3.25, -1, -0.5, -0.0, 0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, INFINITY, NAN};
    return reals[random() % (sizeof reals / sizeof *reals)];
}

static enum trial (*const trials[])(void);

static void sample(int program) {
    int states = 0;
    srandom(1);
    for (int round = 0; round < 150; round++) {
        enum trial trial = trials[program]();
        if (trial == BROKEN)
            return;
        states += trial == HELD;
    }
    fprintf(stderr, "@held %d\n", states);
}
