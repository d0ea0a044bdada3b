/* The product is held exactly in two long doubles. Sums are rounded to odd, which keeps enough of
 * what was lost for the last rounding to be the only one that shows. */
#include "../number/bits.h"

static long double sum_error(long double a, long double b, long double sum) {
    long double b_part = sum - a;
    return (a - (sum - b_part)) + (b - b_part);
}

static long double add_to_odd(long double a, long double b) {
    union extended_bits sum = {a + b};
    long double error = sum_error(a, b, sum.value);
    if (error == 0 || sum.parts.significand % 2)
        return sum.value;
    if ((error > 0) == (sum.value > 0)) {
        sum.parts.significand++;
    } else if (sum.parts.significand << 1) {
        sum.parts.significand--;
    } else {
        sum.parts.significand = -1ULL;
        sum.parts.sign_and_exponent--;
    }
    return sum.value;
}

static long double upper_half(long double x) {
    union extended_bits number = {x};
    number.parts.significand &= -1ULL << 37;
    return number.value;
}

static long double fused(long double x, long double y, long double z) {
    long double high = x * y, sum = high + z;
    if (sum - sum != 0 || high == 0)
        return sum;
    long double x1 = upper_half(x), x2 = x - x1, y1 = upper_half(y), y2 = y - y1;
    long double low = x1 * y1 - high + x1 * y2 + x2 * y1 + x2 * y2;
    return add_to_odd(sum, add_to_odd(sum_error(high, z, sum), low));
}

double fma(double x, double y, double z) { return (double)fused(x, y, z); }
float fmaf(float x, float y, float z) { return (float)fused(x, y, z); }
