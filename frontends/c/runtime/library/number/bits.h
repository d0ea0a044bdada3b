/* The layouts of the floating types. */
#ifndef BITS_H
#define BITS_H 1

union single_bits {
    float value;
    unsigned bits;
};

union double_bits {
    double value;
    unsigned long long bits;
};

union extended_bits {
    long double value;
    struct {
        unsigned long long significand;
        unsigned short sign_and_exponent;
    } parts;
};

enum { EXTENDED_BIAS = 16383, EXTENDED_SPECIAL = 0x7fff, EXTENDED_SIGN = 0x8000 };

/* `x` times a power of two, rounded at most once. */
long double __gillie_times_two_to(long double x, long long exponent);

#endif
