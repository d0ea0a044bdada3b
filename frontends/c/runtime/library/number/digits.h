#ifndef DIGITS_H
#define DIGITS_H 1

#include <gillie/library.h>

/* What a character is worth as a digit; 36 if it is none. */
#define DIGIT_VALUE(c) \
    (IS_DIGIT(c) ? (c) - '0' : IS_LOWER(c) ? (c) - 'a' + 10 : IS_UPPER(c) ? (c) - 'A' + 10 : 36)

#define IS_DIGIT_OF(c, base) ((base) <= 10 ? BETWEEN(c, '0', '0' + (base) - 1) : DIGIT_VALUE(c) < (base))

enum float_format { SINGLE, DOUBLE, EXTENDED };

/* `most` is the greatest value of the signed type of the result's width. */
unsigned long long __gillie_parse_integer(const char *text, char **end, int base, int is_signed, long long most);

/* `result` leads to a float of that format. */
void __gillie_parse_float(const char *text, char **end, enum float_format format, void *result);

#endif
