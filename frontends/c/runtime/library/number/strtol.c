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

    unsigned long long limit = is_signed ? (unsigned long long)most + negative : 2ULL * most + 1, value = 0;
    size_t count = 0;
    int overflows = 0;
    for (c = *at; IS_DIGIT_OF(c, base); c = at[++count]) {
        int digit = base <= 10 ? c - '0' : DIGIT_VALUE(c);
        if (count >= SAFE_DIGITS)
            overflows = overflows || value > (limit - digit) / base;
        value = value * base + digit;
    }
    if (end)
        *end = (char *)(count ? at + count : text);
    if (overflows) {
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
