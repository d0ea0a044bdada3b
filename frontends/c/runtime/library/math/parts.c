/* Functions that are exact in long double, and so serve all three types. */
#include "../number/bits.h"
#include <errno.h>

long double copysignl(long double, long double);

static int is_finite(long double x) { return x - x == 0; }

/* Adding 2^63 leaves no bit after the point. */
static long double nearest_even(long double x) {
    long double magnitude = copysignl(x, 0);
    return magnitude < 0x1p63L ? copysignl(magnitude + 0x1p63L - 0x1p63L, x) : x;
}

long double rintl(long double x) { return nearest_even(x); }
long double nearbyintl(long double x) { return nearest_even(x); }
long double floorl(long double x) { return copysignl(nearest_even(x) - (nearest_even(x) > x), x); }
long double ceill(long double x) { return copysignl(nearest_even(x) + (nearest_even(x) < x), x); }
long double truncl(long double x) { return x < 0 ? ceill(x) : floorl(x); }

long double roundl(long double x) {
    long double whole = truncl(x);
    return copysignl(x - whole, 0) >= 0.5L ? whole + copysignl(1, x) : whole;
}

static long long to_long_long(long double whole) {
    return whole >= -0x1p63L && whole < 0x1p63L ? (long long)whole : -__LONG_LONG_MAX__ - 1;
}

static long to_long(long double whole) {
    return whole >= -__LONG_MAX__ - 1 && whole <= __LONG_MAX__ ? (long)whole : -__LONG_MAX__ - 1;
}

long lround(double x) { return to_long(roundl(x)); }
long lroundf(float x) { return to_long(roundl(x)); }
long lroundl(long double x) { return to_long(roundl(x)); }
long long llround(double x) { return to_long_long(roundl(x)); }
long long llroundf(float x) { return to_long_long(roundl(x)); }
long long llroundl(long double x) { return to_long_long(roundl(x)); }
long lrint(double x) { return to_long(nearest_even(x)); }
long lrintf(float x) { return to_long(nearest_even(x)); }
long lrintl(long double x) { return to_long(nearest_even(x)); }
long long llrint(double x) { return to_long_long(nearest_even(x)); }
long long llrintf(float x) { return to_long_long(nearest_even(x)); }
long long llrintl(long double x) { return to_long_long(nearest_even(x)); }

static long double fraction(long double x) {
    return x != x ? x : copysignl(is_finite(x) ? x - truncl(x) : 0, x);
}

float modff(float x, float *whole) { return *whole = (float)truncl(x), (float)fraction(x); }
double modf(double x, double *whole) { return *whole = (double)truncl(x), (double)fraction(x); }
long double modfl(long double x, long double *whole) { return *whole = truncl(x), fraction(x); }

static long double split(long double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !is_finite(x))
        return x;
    int boost = copysignl(x, 0) < 1 ? 64 : 0;
    union extended_bits number = {__gillie_times_two_to(x, boost)};
    *exponent = number.parts.sign_and_exponent % EXTENDED_SIGN - (EXTENDED_BIAS - 1) - boost;
    return __gillie_times_two_to(x, -*exponent);
}

float frexpf(float x, int *exponent) { return (float)split(x, exponent); }
double frexp(double x, int *exponent) { return (double)split(x, exponent); }
long double frexpl(long double x, int *exponent) { return split(x, exponent); }

static long double scaled(long double result, long double x) {
    if (x != 0 && is_finite(x) && (result == 0 || !is_finite(result)))
        errno = ERANGE;
    return result;
}

float scalblnf(float x, long n) { return (float)scaled((float)__gillie_times_two_to(x, n), x); }
double scalbln(double x, long n) { return (double)scaled((double)__gillie_times_two_to(x, n), x); }
long double scalblnl(long double x, long n) { return scaled(__gillie_times_two_to(x, n), x); }
float scalbnf(float x, int n) { return scalblnf(x, n); }
double scalbn(double x, int n) { return scalbln(x, n); }
long double scalbnl(long double x, int n) { return scalblnl(x, n); }
float ldexpf(float x, int n) { return scalblnf(x, n); }
double ldexp(double x, int n) { return scalbln(x, n); }
long double ldexpl(long double x, int n) { return scalblnl(x, n); }

long double logbl(long double x) {
    if (x == 0 || !is_finite(x))
        return x == 0 ? -__builtin_infl() : x * x;
    int exponent;
    split(x, &exponent);
    return exponent - 1;
}

int ilogbl(long double x) {
    if (x != 0 && is_finite(x))
        return (int)logbl(x);
    errno = EDOM;
    return x == 0 || x != x ? -2147483647 - 1 : 2147483647;
}

float logbf(float x) { return (float)logbl(x); }
double logb(double x) { return (double)logbl(x); }
int ilogbf(float x) { return ilogbl(x); }
int ilogb(double x) { return ilogbl(x); }
