#include "../number/bits.h"
#include "checked.h"
#include <errno.h>

#define LESSER(x, y) ((x) < (y) || (y) != (y) ? (x) : (y))
#define GREATER(x, y) ((x) > (y) || (y) != (y) ? (x) : (y))

float fminf(float x, float y) { return LESSER(x, y); }
double fmin(double x, double y) { return LESSER(x, y); }
long double fminl(long double x, long double y) { return LESSER(x, y); }
float fmaxf(float x, float y) { return GREATER(x, y); }
double fmax(double x, double y) { return GREATER(x, y); }
long double fmaxl(long double x, long double y) { return GREATER(x, y); }
float fdimf(float x, float y) { return x <= y ? 0 : __gillie_checkedf(x - y, x, y); }
double fdim(double x, double y) { return x <= y ? 0 : __gillie_checked(x - y, x, y); }

long double fdiml(long double x, long double y) {
    long double difference = x <= y ? 0 : x - y;
    if (difference - difference != 0 && x - x == 0 && y - y == 0)
        errno = ERANGE;
    return difference;
}

float nextafterf(float x, float y) {
    if (x != x || y != y || x == y)
        return x != x ? x : y;
    union single_bits next = {x};
    next.bits = x == 0 ? (y < 0 ? 0x80000001 : 1) : (x < y) == (x > 0) ? next.bits + 1 : next.bits - 1;
    unsigned exponent = next.bits >> 23 & 0xff;
    if (x != 0 && (exponent == 0 || exponent == 0xff))
        errno = ERANGE;
    return next.value;
}

double nextafter(double x, double y) {
    if (x != x || y != y || x == y)
        return x != x ? x : y;
    union double_bits next = {x};
    next.bits = x == 0 ? (y < 0 ? 1ULL << 63 | 1 : 1) : (x < y) == (x > 0) ? next.bits + 1 : next.bits - 1;
    unsigned long long exponent = next.bits >> 52 & 0x7ff;
    if (x != 0 && (exponent == 0 || exponent == 0x7ff))
        errno = ERANGE;
    return next.value;
}

static float plain_nan(const char *payload) {
    if (*payload)
        __gillie_fail("unsupported", "a NaN with a payload is not modelled");
    return __builtin_nanf("");
}

float nanf(const char *payload) { return plain_nan(payload); }
double nan(const char *payload) { return plain_nan(payload); }
long double nanl(const char *payload) { return plain_nan(payload); }
