#include "../number/bits.h"

float copysignf(float x, float sign) {
    union single_bits number = {x}, other = {sign};
    number.bits = (number.bits & 0x7fffffff) | (other.bits & 0x80000000);
    return number.value;
}

double copysign(double x, double sign) {
    union double_bits number = {x}, other = {sign};
    number.bits = (number.bits & ~(1ULL << 63)) | (other.bits & 1ULL << 63);
    return number.value;
}

long double copysignl(long double x, long double sign) {
    union extended_bits number = {x}, other = {sign};
    number.parts.sign_and_exponent &= EXTENDED_SIGN - 1;
    number.parts.sign_and_exponent |= other.parts.sign_and_exponent & EXTENDED_SIGN;
    return number.value;
}

float fabsf(float x) { return copysignf(x, 0); }
double fabs(double x) { return copysign(x, 0); }
long double fabsl(long double x) { return copysignl(x, 0); }
