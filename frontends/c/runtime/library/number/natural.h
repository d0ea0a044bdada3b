/* Natural numbers large enough to convert any float to or from decimal exactly. */
#ifndef NATURAL_H
#define NATURAL_H 1

enum { NATURAL_WORDS = 2400 };

/* Words of 32 bits, the least first. The last is never 0. */
struct natural {
    int length;
    unsigned words[NATURAL_WORDS];
};

void __gillie_multiply_add(struct natural *number, unsigned factor, unsigned addend);

/* Returns the remainder. */
unsigned __gillie_divide(struct natural *number, unsigned divisor);

/* Multiplies by a power of `base`, which may be negative. Says whether anything was cut off. */
int __gillie_scale(struct natural *number, unsigned base, int exponent);

#endif
