/* Correctly rounded reading of floats, by exact arithmetic on their digits.
 *
 * A few symbolic digits need none: they and a small power of ten are exact as floats, so one product or
 * quotient rounds correctly (Clinger's fast path). Any other symbolic digit forks for each value. */
#include "bits.h"
#include "digits.h"
#include "natural.h"
#include <errno.h>

/* No boundary between two floats has more digits, so later ones count only as zero or not. */
enum { MOST_DIGITS = 11600 };

/* `digits` times the base of the exponent (10, or 2 for hexadecimal) to the `exponent`. */
struct reading {
    struct natural digits;
    int count, inexact;
    /* Whether symbolic digits may stay so, whether one did, and all of them as a number. */
    int is_brief, is_symbolic, length;
    unsigned long long whole;
    long long exponent;
};

static const struct {
    int precision, least_exponent, greatest_exponent, exact_digits, exact_power;
} formats[] = {{24, -149, 128, 7, 10}, {53, -1074, 1024, 15, 22}, {64, -16445, 16384, 0, 0}};

static int decided(int c) {
    int candidate = '0';
    while (!__gillie_is_concrete(c) && candidate != c)
        candidate++;
    return __gillie_is_concrete(c) ? c : candidate;
}

static size_t match(const char *text, const char *word) {
    size_t length = 0;
    for (; word[length]; length++) {
        int c = text[length];
        if (TO_LOWER(c) != word[length])
            return 0;
    }
    return length;
}

static const char *read_digits(const char *at, int base, struct reading *reading) {
    int step = base == 16 ? 4 : 1, after_point = 0, any = 0;
    for (;; at++) {
        int c = *at;
        if (c == '.' && !after_point) {
            after_point = 1;
            continue;
        }
        if (!IS_DIGIT_OF(c, base))
            return any ? at : NULL;
        any = 1;
        c = reading->is_brief && base == 10 ? c : decided(c);
        reading->is_symbolic |= !__gillie_is_concrete(c);
        if (++reading->length < 18)
            reading->whole = reading->whole * 10 + (unsigned)(c - '0');
        if (reading->is_symbolic) {
            reading->exponent -= after_point;
        } else if (reading->count < MOST_DIGITS) {
            __gillie_multiply_add(&reading->digits, base, DIGIT_VALUE(c));
            reading->count += reading->digits.length > 0;
            reading->exponent -= after_point * step;
        } else {
            reading->inexact |= c != '0';
            reading->exponent += !after_point * step;
        }
    }
}

static const char *read_exponent(const char *start, int letter, struct reading *reading) {
    int c = start[0];
    if (TO_LOWER(c) != letter)
        return start;
    const char *at = start + 1;
    if (*at == '-' || *at == '+')
        at++;
    const char *first_digit = at;
    long long exponent = 0;
    for (c = *at; IS_DIGIT(c); c = *++at) {
        c = decided(c);
        exponent = LEAST(exponent * 10 + (c - '0'), 1LL << 50);
    }
    reading->exponent += start[1] == '-' ? -exponent : exponent;
    return at == first_digit ? start : at;
}

static int bit_length(const struct natural *number) {
    int length = 32 * (number->length - 1);
    for (unsigned top = number->words[number->length - 1]; top; top /= 2)
        length++;
    return length;
}

/* Turns the power of ten into one of two, keeping more bits than any format has. */
static void make_binary(struct reading *reading) {
    long long magnitude = reading->exponent + reading->count;
    if (!BETWEEN(magnitude, -5000, 5000)) {
        reading->exponent = magnitude * 100;
        return;
    }
    int exponent = (int)reading->exponent;
    int room = exponent < 0 ? 70 - exponent * 7 / 3 - bit_length(&reading->digits) : 0;
    room = GREATEST(room, 0);
    __gillie_scale(&reading->digits, 2, room);
    reading->inexact |= __gillie_scale(&reading->digits, 5, exponent);
    reading->exponent -= room;
}

static long double round_to(enum float_format format, struct reading *reading) {
    struct natural *digits = &reading->digits;
    int precision = formats[format].precision, least = formats[format].least_exponent;
    long long top = reading->exponent + bit_length(digits);
    if (top < least) {
        errno = ERANGE;
        return 0;
    }
    long long unit = GREATEST(top - precision, least);
    int inexact = reading->inexact | __gillie_scale(digits, 2, (int)(reading->exponent - unit + 1));
    unsigned half = __gillie_divide(digits, 2);
    unsigned long long kept = 0;
    for (int at = digits->length - 1; at >= 0; at--)
        kept = kept << 32 | digits->words[at];
    long double rounded = (long double)kept + (half && (inexact || kept % 2));

    long double result = __gillie_times_two_to(rounded, unit);
    if (result >= __gillie_times_two_to(1, formats[format].greatest_exponent)) {
        errno = ERANGE;
        return __builtin_infl();
    }
    if ((half || inexact) && result < __gillie_times_two_to(1, least + precision - 1))
        errno = ERANGE;
    return result;
}

static void store(long double value, enum float_format format, void *result) {
    if (format == SINGLE)
        *(float *)result = (float)value;
    else if (format == DOUBLE)
        *(double *)result = (double)value;
    else
        *(long double *)result = value;
}

static int store_brief(const struct reading *reading, enum float_format format, int negative, void *result) {
    int most = formats[format].exact_power;
    if (reading->length > formats[format].exact_digits || !BETWEEN(reading->exponent, -most, most))
        return 0;
    int exponent = (int)reading->exponent;
    double power = 1;
    for (int step = 0; step < exponent || step < -exponent; step++)
        power *= 10;
    if (format == SINGLE) {
        float value = (float)reading->whole;
        if (exponent)
            value = exponent < 0 ? value / (float)power : value * (float)power;
        *(float *)result = negative ? -value : value;
    } else {
        double value = (double)reading->whole;
        if (exponent)
            value = exponent < 0 ? value / power : value * power;
        *(double *)result = negative ? -value : value;
    }
    return 1;
}

static const char *read_finite(const char *at, enum float_format format, int negative, void *result, int is_brief) {
    struct reading reading;
    reading.digits.length = reading.count = reading.inexact = reading.is_symbolic = reading.length = 0;
    reading.is_brief = is_brief;
    reading.exponent = reading.whole = 0;
    const char *end = match(at, "0x") ? read_digits(at + 2, 16, &reading) : NULL;
    int hexadecimal = end != NULL;
    if (!hexadecimal && !(end = read_digits(at, 10, &reading)))
        return NULL;
    end = read_exponent(end, hexadecimal ? 'p' : 'e', &reading);
    if (reading.is_symbolic)
        return store_brief(&reading, format, negative, result) ? end : read_finite(at, format, negative, result, 0);
    long double value = 0;
    if (reading.digits.length > 0) {
        if (!hexadecimal)
            make_binary(&reading);
        value = round_to(format, &reading);
    }
    store(negative ? -value : value, format, result);
    return end;
}

static const char *skip_nan_payload(const char *start) {
    if (*start != '(')
        return start;
    const char *at = start + 1;
    for (int c = *at; c == '_' || DIGIT_VALUE(c) < 36;)
        c = *++at;
    return *at == ')' ? at + 1 : start;
}

void __gillie_parse_float(const char *text, char **end, enum float_format format, void *result) {
    const char *at = text;
    int c = *at, negative = 0;
    while (IS_SPACE(c))
        c = *++at;
    if (c == '-')
        negative = 1;
    if (c == '-' || c == '+')
        at++;
    if (match(at, "inf")) {
        at += match(at, "infinity") ? 8 : 3;
        store(negative ? -__builtin_infl() : __builtin_infl(), format, result);
    } else if (match(at, "nan")) {
        at = skip_nan_payload(at + 3);
        store(negative ? -__builtin_nanl("") : __builtin_nanl(""), format, result);
    } else if (!(at = read_finite(at, format, negative, result, 1))) {
        store(0, format, result);
    }
    if (end)
        *end = (char *)(at ? at : text);
}

#define PARSE(type, format) \
    type value; \
    __gillie_parse_float(text, end, format, &value); \
    return value

static double parse_double(const char *text, char **end) {
    if (MAY_APPROXIMATE)
        return (union double_bits){.bits = __gillie_unknown_number(end)}.value;
    PARSE(double, DOUBLE);
}

float strtof(const char *text, char **end) {
    if (MAY_APPROXIMATE)
        return (union single_bits){.bits = __gillie_unknown_number(end)}.value;
    PARSE(float, SINGLE);
}

double strtod(const char *text, char **end) { return parse_double(text, end); }

long double strtold(const char *text, char **end) {
    if (MAY_APPROXIMATE)
        return parse_double(text, end);
    PARSE(long double, EXTENDED);
}

double atof(const char *text) { return parse_double(text, NULL); }
