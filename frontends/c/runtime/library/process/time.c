/* In a run the clocks stand still, so that every run is the same. */
#include <gillie/library.h>

enum { SECONDS_SINCE_1970 = 1700000000 };

static long read_clock(long in_run) {
    if (IN_SCAN)
        return (unsigned)__gillie_unknown_number(NULL);
    if (!IN_RUN)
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
    ((long *)moment)[1] = 0;
}

struct timespec;
struct timeval;

int timespec_get(struct timespec *now, int base) {
    set_now(now);
    return base == 1;
}

int clock_gettime(int clock, struct timespec *now) {
    (void)clock;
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
unsigned sleep(unsigned seconds) { return seconds * 0; }
int usleep(unsigned microseconds) { return (int)(microseconds * 0); }
