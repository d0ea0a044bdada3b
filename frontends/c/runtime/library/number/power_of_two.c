#include "bits.h"

static long double two_to(long exponent) {
    union extended_bits power;
    power.parts.significand = 1ULL << 63;
    power.parts.sign_and_exponent = (unsigned short)(EXTENDED_BIAS + exponent);
    return power.value;
}

long double __gillie_times_two_to(long double x, long exponent) {
    enum { STEP = 16000, BEYOND_ALL = 3 * STEP };
    exponent = exponent > BEYOND_ALL ? BEYOND_ALL : exponent < -BEYOND_ALL ? -BEYOND_ALL : exponent;
    /* The small step comes first: if it loses bits, the large ones leave nothing anyway. */
    x *= two_to(exponent % STEP);
    for (long steps = exponent / STEP; steps != 0; steps += steps < 0 ? 1 : -1)
        x *= two_to(steps < 0 ? -STEP : STEP);
    return x;
}
