#include "natural.h"

void __gillie_multiply_add(struct natural *number, unsigned factor, unsigned addend) {
    unsigned long long carry = addend;
    for (int at = 0, length = number->length; at < length; at++) {
        carry += (unsigned long long)number->words[at] * factor;
        number->words[at] = (unsigned)carry;
        carry >>= 32;
    }
    if (carry)
        number->words[number->length++] = (unsigned)carry;
}

unsigned __gillie_divide(struct natural *number, unsigned divisor) {
    unsigned long long rest = 0;
    for (int at = number->length - 1; at >= 0; at--) {
        rest = rest << 32 | number->words[at];
        number->words[at] = (unsigned)(rest / divisor);
        rest %= divisor;
    }
    if (number->length > 0 && number->words[number->length - 1] == 0)
        number->length--;
    return (unsigned)rest;
}

int __gillie_scale(struct natural *number, unsigned base, int exponent) {
    int inexact = 0;
    for (int left = exponent < 0 ? -exponent : exponent; left > 0;) {
        unsigned power = 1;
        for (; left > 0 && power <= 0x7fffffff / base; left--)
            power *= base;
        if (exponent > 0)
            __gillie_multiply_add(number, power, 0);
        else if (__gillie_divide(number, power))
            inexact = 1;
    }
    return inexact;
}
