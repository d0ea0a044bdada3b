/* In a run the clocks stand still, so that every run is the same. */
#include <gillie/library.h>

enum { SECONDS_SINCE_1970 = 1700000000, LAST_USUAL_CLOCK = 7 };

static long read_clock(long in_run) {
    if (WORLD_ANSWERS)
        return (unsigned)__gillie_unknown_number(NULL);
    if (!HAS_HOST)
        UNSUPPORTED("this reads the clock, which only `run` supplies");
    return in_run;
}

long time(long *result) {
    long now = read_clock(SECONDS_SINCE_1970);
    if (result)
        *result = now;
    return now;
}

/* Both `struct timespec` and `struct timeval` are two longs. */
static void set_now(void *moment) {
    ((long *)moment)[0] = read_clock(SECONDS_SINCE_1970);
    ((long *)moment)[1] = read_clock(0) % 1000000;
}

struct timespec;
struct timeval;

int timespec_get(struct timespec *now, int base) {
    if (base != 1)
        return 0;
    set_now(now);
    return base;
}

int clock_gettime(int clock, struct timespec *now) {
    if (!WORLD_ANSWERS && !BETWEEN(clock, 0, LAST_USUAL_CLOCK))
        UNSUPPORTED("this clock is not modelled");
    set_now(now);
    return 0;
}

int gettimeofday(struct timeval *now, void *zone) {
    if (zone)
        __gillie_fill(zone, 0, 8);
    if (now)
        set_now(now);
    return 0;
}

long clock(void) { return read_clock(0); }
double difftime(long end, long start) { return (double)((long double)end - start); }

static int wait_for(unsigned time) {
    __gillie_assuming("no signal cuts a sleep short");
    return (int)(time * 0);
}

unsigned sleep(unsigned seconds) { return (unsigned)wait_for(seconds); }
int usleep(unsigned microseconds) { return wait_for(microseconds); }
