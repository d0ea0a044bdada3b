#include "../number/bits.h"

enum { NOT_A_NUMBER, INFINITE, ZERO, SUBNORMAL, NORMAL };

static int classify(unsigned long long exponent, unsigned long long special, unsigned long long fraction) {
    return exponent == special ? (fraction ? NOT_A_NUMBER : INFINITE) : exponent ? NORMAL : fraction ? SUBNORMAL : ZERO;
}

int __fpclassifyf(float x) {
    union single_bits number = {x};
    return classify(number.bits >> 23 & 0xff, 0xff, number.bits << 9);
}

int __fpclassify(double x) {
    union double_bits number = {x};
    return classify(number.bits >> 52 & 0x7ff, 0x7ff, number.bits << 12);
}

int __fpclassifyl(long double x) {
    union extended_bits number = {x};
    unsigned exponent = number.parts.sign_and_exponent % EXTENDED_SIGN;
    return classify(exponent, EXTENDED_SPECIAL, number.parts.significand << 1);
}

int __signbitf(float x) { return (int)((union single_bits){x}.bits >> 31); }
int __signbit(double x) { return (int)((union double_bits){x}.bits >> 63); }
int __signbitl(long double x) { return (union extended_bits){x}.parts.sign_and_exponent >= EXTENDED_SIGN; }

static int signed_if_infinite(int class, int negative) { return class != INFINITE ? 0 : negative ? -1 : 1; }

int __isinff(float x) { return signed_if_infinite(__fpclassifyf(x), __signbitf(x)); }
int __isinf(double x) { return signed_if_infinite(__fpclassify(x), __signbit(x)); }
int __isinfl(long double x) { return signed_if_infinite(__fpclassifyl(x), __signbitl(x)); }
int __gillie_lessgreater(long double x, long double y) { return x < y || x > y; }
