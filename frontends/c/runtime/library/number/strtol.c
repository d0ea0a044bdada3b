#include "digits.h"
#include <errno.h>

/* Fewer digits than this cannot overflow in any base, which spares the solver a question. */
enum { SAFE_DIGITS = sizeof(long) == 8 ? 12 : 5 };

static int is_hexadecimal_prefix(const char *text) {
    if (text[0] != '0')
        return 0;
    int letter = text[1];
    if (letter != 'x' && letter != 'X')
        return 0;
    int digit = text[2];
    return IS_DIGIT_OF(digit, 16);
}

#define VALUE_OF(c, base) ((base) <= 10 ? (c) - '0' : DIGIT_VALUE(c))

/* Says whether many digits are above a limit, or else gives their value. They are compared one by one,
 * which forks, but leaves a solver only ranges of digits and no sum that may wrap. */
static int read_long(const char *digits, size_t count, int base, unsigned long long limit, unsigned long long *result) {
    unsigned char most[64];
    size_t length = 0;
    for (; limit > 0; limit /= base)
        most[length++] = (unsigned char)(limit % base);
    for (; count > length; count--)
        if (*digits++ != '0')
            return 1;
    long long value = 0;
    int is_below = count < length;
    for (size_t at = 0; at < count; at++) {
        int c = digits[at], digit = VALUE_OF(c, base), bound = most[count - 1 - at];
        if (!is_below && digit > bound)
            return 1;
        if (!is_below && digit < bound)
            is_below = 1;
        if (at + 1 < count)
            value = value * base + digit;
        else
            *result = (unsigned long long)value * base + digit;
    }
    return 0;
}

unsigned long long __gillie_parse_integer(const char *text, char **end, int base, int is_signed, long long most) {
    if (base != 0 && !BETWEEN(base, 2, 36)) {
        errno = EINVAL;
        return 0;
    }
    const char *at = text;
    int c = *at;
    while (IS_SPACE(c))
        c = *++at;
    int negative = c == '-';
    if (c == '-' || c == '+')
        at++;
    if ((base == 0 || base == 16) && is_hexadecimal_prefix(at)) {
        base = 16;
        at += 2;
    } else if (base == 0) {
        base = 10;
        if (*at == '0')
            base = 8;
    }

    /* Signed, so that symbolic digits make one sum, which cannot wrap. */
    long long sum = 0;
    size_t count = 0;
    for (c = *at; IS_DIGIT_OF(c, base); c = at[++count]) {
        int digit = VALUE_OF(c, base);
        if (count < SAFE_DIGITS)
            sum = sum * base + digit;
    }
    if (end)
        *end = (char *)(count ? at + count : text);
    if (count <= SAFE_DIGITS)
        return (unsigned long long)(negative ? -sum : sum);
    unsigned long long limit = is_signed ? (unsigned long long)most : 2ULL * most + 1, value = 0;
    /* A fork, so that the limit is concrete. */
    if (is_signed && negative)
        limit++;
    if (read_long(at, count, base, limit, &value)) {
        errno = ERANGE;
        return limit;
    }
    return negative ? -value : value;
}

long strtol(const char *text, char **end, int base) {
    return (long)__gillie_parse_integer(text, end, base, 1, LONG_MAX);
}

long long strtoll(const char *text, char **end, int base) {
    return (long long)__gillie_parse_integer(text, end, base, 1, LLONG_MAX);
}

long long strtoimax(const char *text, char **end, int base) {
    return (long long)__gillie_parse_integer(text, end, base, 1, LLONG_MAX);
}

unsigned long strtoul(const char *text, char **end, int base) {
    return __gillie_parse_integer(text, end, base, 0, LONG_MAX);
}

unsigned long long strtoull(const char *text, char **end, int base) {
    return __gillie_parse_integer(text, end, base, 0, LLONG_MAX);
}

unsigned long long strtoumax(const char *text, char **end, int base) {
    return __gillie_parse_integer(text, end, base, 0, LLONG_MAX);
}

int atoi(const char *text) { return (int)__gillie_parse_integer(text, NULL, 10, 1, LONG_MAX); }
long atol(const char *text) { return (long)__gillie_parse_integer(text, NULL, 10, 1, LONG_MAX); }
long long atoll(const char *text) { return (long long)__gillie_parse_integer(text, NULL, 10, 1, LLONG_MAX); }
