/* The long double functions that have one right answer. */
#include "../number/bits.h"
#include <errno.h>

long double frexpl(long double, int *), copysignl(long double, long double);

static long double domain_error(void) {
    errno = EDOM;
    return -__builtin_nanl("");
}

long double sqrtl(long double x) {
    if (x < 0)
        return domain_error();
    if (x == 0 || x - x != 0)
        return x;
    int exponent;
    union extended_bits fraction = {frexpl(x, &exponent)};
    int is_odd = exponent & 1;
    unsigned __int128 square = (unsigned __int128)fraction.parts.significand << (64 - is_odd);
    unsigned long long root = 0;
    for (unsigned long long bit = 1ULL << 63; bit; bit /= 2)
        if ((unsigned __int128)(root | bit) * (root | bit) <= square)
            root |= bit;
    int rounds_up = square - (unsigned __int128)root * root > root;
    return __gillie_times_two_to((long double)root + rounds_up, (exponent + is_odd) / 2 - 64);
}

long double fmodl(long double x, long double y) {
    if (x != x || y != y)
        return x + y;
    if (y == 0 || x - x != 0)
        return domain_error();
    long double rest = copysignl(x, 0), divisor = copysignl(y, 0), step = divisor;
    while (step + step <= rest)
        step += step;
    for (; rest >= divisor; step /= 2)
        if (rest >= step)
            rest -= step;
    return copysignl(rest, x);
}
