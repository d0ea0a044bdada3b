/* In a test each reading of a clock is an input. In a run the clocks stand still, so that every run is
 * the same. */
#include "../input/sources.h"

enum { SECONDS_SINCE_1970 = 1700000000, LAST_USUAL_CLOCK = 7, PROCESS_CLOCK = 2, THREAD_CLOCK = 3 };
enum { BILLION = 1000000000, USUAL_PROCESS = 4242, LAST_PROCESS = 1 << 22 };

/* Nanoseconds since 1970 still fit 64 bits then. */
#define LAST_SECOND LEAST(1LL << 33, LONG_MAX)

/* A series of readings. Its source is 0 until it is first read. */
struct series {
    int source;
    long last;
};

struct timeline {
    struct series seconds, nanoseconds;
};

static struct timeline calendar, steady, processor;
static struct series ticks, process;

/* When the readings that were given run out, the last one stays. */
static long next_reading(struct series *series, const char *name, long usual, long least, long greatest) {
    if (series->source == 0) {
        series->source = open_source(READINGS, name);
        series->last = MAY_CHOOSE ? least : usual;
    }
    if (series->source > 0 && __gillie_has_next(series->source)) {
        long reading = __gillie_next(series->source, 0L);
        __gillie_assume(BETWEEN(reading, least, greatest));
        series->last = reading;
    }
    return series->last;
}

static long later_reading(struct series *series, const char *name, long usual, long least, long greatest) {
    if (WORLD_ANSWERS)
        return (unsigned)__gillie_unknown_number(NULL);
    if (!HAS_HISTORY)
        UNSUPPORTED("a proof cannot read the clock");
    __gillie_assuming("no clock goes back, or past the year 2242");
    long last = series->last;
    return next_reading(series, name, usual, GREATEST(last, least), greatest);
}

long time(long *result) {
    long now = later_reading(&calendar.seconds, "time", SECONDS_SINCE_1970, 1, LAST_SECOND);
    if (result)
        *result = now;
    return now;
}

/* Both `struct timespec` and `struct timeval` are two longs. */
static void set_now(void *moment, long unit, struct timeline *line, const char *seconds, const char *parts) {
    long before = HAS_HISTORY ? line->seconds.last : 0;
    long now = ((long *)moment)[0] = later_reading(&line->seconds, seconds, SECONDS_SINCE_1970, 1, LAST_SECOND);
    if (WORLD_ANSWERS) {
        ((long *)moment)[1] = (unsigned)__gillie_unknown_number(NULL) % 1000000;
        return;
    }
    long part = line->nanoseconds.last;
    ((long *)moment)[1] = next_reading(&line->nanoseconds, parts, 0, now == before ? part : 0, BILLION - 1) / unit;
}

struct timespec;
struct timeval;

int timespec_get(struct timespec *now, int base) {
    if (base != 1)
        return 0;
    set_now(now, 1, &calendar, "time", "time.ns");
    return base;
}

int clock_gettime(int clock, struct timespec *now) {
    if (!WORLD_ANSWERS && !BETWEEN(clock, 0, LAST_USUAL_CLOCK))
        UNSUPPORTED("this clock is not modelled");
    if (WORLD_ANSWERS || clock % 5 == 0)
        set_now(now, 1, &calendar, "time", "time.ns");
    else if (BETWEEN(clock, PROCESS_CLOCK, THREAD_CLOCK))
        set_now(now, 1, &processor, "cputime", "cputime.ns");
    else
        set_now(now, 1, &steady, "monotonic", "monotonic.ns");
    return 0;
}

int gettimeofday(struct timeval *now, void *zone) {
    if (zone)
        __gillie_fill(zone, 0, 8);
    if (now)
        set_now(now, 1000, &calendar, "time", "time.ns");
    return 0;
}

long clock(void) { return later_reading(&ticks, "clock", 0, 0, LEAST(1LL << 40, LONG_MAX)); }

double difftime(long end, long start) {
    if (__gillie_is_concrete(end) && __gillie_is_concrete(start))
        return (double)((long double)end - start);
    unsigned long long later = (unsigned long long)end - start, earlier = -later;
    return end >= start ? (double)later : -(double)earlier;
}

int getpid(void) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    if (!HAS_HISTORY)
        UNSUPPORTED("a proof does not know the process");
    return (int)(process.source ? process.last : next_reading(&process, "getpid", USUAL_PROCESS, 1, LAST_PROCESS));
}

static int wait_for(unsigned time) {
    __gillie_assuming("no signal cuts a sleep short");
    return (int)(time * 0);
}

unsigned sleep(unsigned seconds) { return (unsigned)wait_for(seconds); }
int usleep(unsigned microseconds) { return wait_for(microseconds); }
