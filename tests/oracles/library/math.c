#include "draw.h"
#include <math.h>

static void show(long double result) {
    int error = errno;
    printf(isnan(result) ? "nan " : "%La ", result);
    printf("!%d ", error);
    errno = 0;
}

static void one_round(void) {
    /* Not `cbrt`: ours is correctly rounded, and glibc's is not. */
    static double (*const unary[])(double) = {
        sqrt, exp, exp2, expm1, log, log2, log10, log1p, sin, cos, tan, asin, acos, atan, sinh, cosh,
        tanh, asinh, acosh, atanh, erf, erfc, lgamma, floor, ceil, trunc, round, rint, fabs, logb};
    static double (*const binary[])(double, double) = {pow, atan2, hypot, fmod, remainder, copysign, fdim};
    static float (*const exact_floats[])(float) = {sqrtf, floorf, ceilf, roundf, truncf, fabsf};
    static long double (*const exact_longs[])(long double) = {floorl, ceill, roundl, truncl, rintl, fabsl, sqrtl};
    double x = draw_double(), y = draw_double(), whole;
    int exponent = 0, one = below(COUNT(unary)), two = below(COUNT(binary));

    printf("%a %a %d %d: ", x, y, one, two);
    errno = 0;
    show(unary[one](x));
    show(binary[two](x, y));
    show(PICK(exact_floats)((float)x));
    show(PICK(exact_longs)(x / 3.0L));
    show(ldexp(x, below(2400) - 1200));
    show(frexp(x, &exponent));
    show(modf(x, &whole));
    show(whole);
    show(fmodl(x / 3.0L, y));
    double z = below(2) ? -x * y : draw_double();
    show(fma(x, y, z));
    show(fmaf((float)x, (float)y, (float)z));
    show(fmin(x, y) + 0.0);
    show(nextafter(x, y));
    show(nextafterf((float)x, (float)y));
    show(fdiml(x * 0x1p15360L, y * 0x1p15360L));
    show(scalbnf((float)x, below(400) - 200));
    show(remainderf((float)x, (float)y));
    SHOW(ilogb(x));
    printf("%d %ld %ld %d %d %d\n", exponent, lround(x), lrint(x), fpclassify(x),
           isinf(x), signbit(x) != 0);
}
