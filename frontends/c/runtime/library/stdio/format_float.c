/* Exact printing of floats, rounded to nearest with ties to even. */
#include "../number/bits.h"
#include "../number/natural.h"
#include "format.h"

enum { MOST_DIGITS = 11700 };

/* The digits of a number, each from 0 to the base; the point is after `point` of them. */
struct digits {
    char *first;
    long count, point;
};

/* `storage` has MOST_DIGITS bytes. */
static void expand_in_decimal(struct digits *digits, char *storage, unsigned long long significand, int exponent) {
    for (; exponent < 0 && significand % 2 == 0; exponent++)
        significand /= 2;
    struct natural number;
    number.words[0] = (unsigned)significand;
    number.words[1] = (unsigned)(significand >> 32);
    number.length = significand >> 32 ? 2 : 1;
    __gillie_scale(&number, exponent < 0 ? 5 : 2, exponent < 0 ? -exponent : exponent);

    char *end = storage + MOST_DIGITS, *first = end;
    while (number.length > 0) {
        unsigned group = __gillie_divide(&number, 1000000000);
        int is_last = number.length == 0;
        for (int done = 0; is_last ? group > 0 : done < 9; done++, group /= 10)
            *--first = (char)(group % 10);
    }
    *digits = (struct digits){first, end - first, (end - first) + LEAST(exponent, 0)};
}

static void drop_trailing_zeros(struct digits *digits) {
    while (digits->count > 0 && digits->first[digits->count - 1] == 0)
        digits->count--;
}

/* There must be room for one more digit before the first. */
static void round_to(struct digits *digits, long kept, int base) {
    drop_trailing_zeros(digits);
    if (kept >= digits->count)
        return;
    char *first = digits->first;
    int is_odd = kept > 0 && first[kept - 1] % 2;
    int goes_up = kept >= 0 && 2 * first[kept] + (is_odd || kept + 1 < digits->count) > base;
    while (goes_up && kept > 0 && first[kept - 1] == base - 1)
        kept--;
    if (goes_up && kept == 0) {
        *digits = (struct digits){first - 1, 1, digits->point + 1};
        first[-1] = 1;
        return;
    }
    if (goes_up)
        first[kept - 1]++;
    digits->count = GREATEST(kept, 0);
    drop_trailing_zeros(digits);
}

/* Emits the digits at positions `from` up to `to`; those outside the number are zeros. */
static void emit_digits(struct sink *sink, const struct digits *digits, long from, long to, int upper) {
    const char *spellings = upper ? "0123456789ABCDEF" : "0123456789abcdef";
    __gillie_repeat(sink, '0', LEAST(to, 0) - from);
    for (from = GREATEST(from, 0); from < to && from < digits->count; from++)
        __gillie_emit(sink, spellings + digits->first[from], 1);
    __gillie_repeat(sink, '0', to - from);
}

/* Writes an exponent such as `e+05`, and returns its length. */
static long spell_exponent(char *text, int letter, long exponent, long least_digits) {
    long magnitude = exponent < 0 ? -exponent : exponent, length = 2 + least_digits;
    for (long rest = magnitude / (least_digits == 2 ? 100 : 10); rest > 0; rest /= 10)
        length++;
    text[0] = (char)letter;
    text[1] = exponent < 0 ? '-' : '+';
    for (long at = length - 1; at >= 2; at--, magnitude /= 10)
        text[at] = (char)('0' + magnitude % 10);
    return length;
}

static void emit_number(struct sink *sink, const struct conversion *conversion, const char *prefix,
                        const struct digits *digits, long decimals, const char *suffix, long suffix_length) {
    int upper = IS_UPPER(conversion->letter);
    int has_point = decimals > 0 || (conversion->flags & ALTERNATE);
    long point = digits->point, whole = GREATEST(point, 1);
    long owed = __gillie_open_field(sink, conversion, prefix, whole + has_point + decimals + suffix_length);
    emit_digits(sink, digits, point - whole, point, upper);
    __gillie_emit(sink, ".", (size_t)has_point);
    emit_digits(sink, digits, point, point + decimals, upper);
    __gillie_emit(sink, suffix, (size_t)suffix_length);
    __gillie_repeat(sink, ' ', owed);
}

static void format_decimal(struct sink *sink, const struct conversion *conversion, const char *sign,
                           unsigned long long significand, int exponent) {
    char storage[MOST_DIGITS], suffix[8];
    struct digits digits = {storage + 1, 0, 1};
    if (significand)
        expand_in_decimal(&digits, storage, significand, exponent);

    int style = TO_LOWER(conversion->letter), trims = 0;
    long decimals = conversion->precision < 0 ? 6 : conversion->precision, suffix_length = 0;
    if (style == 'g') {
        long significant = GREATEST(decimals, 1);
        round_to(&digits, significant, 10);
        style = BETWEEN(digits.point, -3, significant) ? 'f' : 'e';
        decimals = significant - (style == 'f' ? digits.point : 1);
        trims = !(conversion->flags & ALTERNATE);
    }
    round_to(&digits, decimals + (style == 'f' ? digits.point : 1), 10);
    if (style == 'e') {
        suffix_length = spell_exponent(suffix, IS_UPPER(conversion->letter) ? 'E' : 'e', digits.point - 1, 2);
        digits.point = 1;
    }
    if (trims)
        decimals = GREATEST(digits.count - digits.point, 0);
    emit_number(sink, conversion, sign, &digits, decimals, suffix, suffix_length);
}

/* As on Linux, a double has one bit before the point, and a long double four. */
static void format_hexadecimal(struct sink *sink, const struct conversion *conversion, const char *sign,
                               unsigned long long significand, int exponent, int is_long) {
    if (!is_long) {
        int shift = significand ? GREATEST(3, -1082 - exponent) : 0;
        significand >>= shift;
        exponent += shift;
    }
    exponent = significand ? exponent + 60 : 0;
    char storage[17], suffix[8], prefix[4] = {0};
    for (int at = 16; at > 0; at--, significand /= 16)
        storage[at] = (char)(significand % 16);
    struct digits digits = {storage + 1, 16, 1};
    round_to(&digits, conversion->precision < 0 ? 16 : conversion->precision + 1, 16);
    exponent += 4 * (int)(digits.point - 1);
    digits.point = 1;

    int upper = IS_UPPER(conversion->letter), signs = *sign != 0;
    prefix[0] = *sign;
    prefix[signs] = '0';
    prefix[signs + 1] = upper ? 'X' : 'x';
    long decimals = conversion->precision < 0 ? GREATEST(digits.count - 1, 0) : conversion->precision;
    long suffix_length = spell_exponent(suffix, upper ? 'P' : 'p', exponent, 1);
    emit_number(sink, conversion, prefix, &digits, decimals, suffix, suffix_length);
}

void __gillie_format_float(struct sink *sink, struct conversion *conversion, long double value,
                           int is_long) {
    union extended_bits bits = {value};
    unsigned long long significand = bits.parts.significand;
    int biased = bits.parts.sign_and_exponent % EXTENDED_SIGN, flags = conversion->flags;
    int negative = bits.parts.sign_and_exponent >= EXTENDED_SIGN;
    const char *sign = negative ? "-" : flags & PLUS ? "+" : flags & SPACE ? " " : "";
    int exponent = GREATEST(biased, 1) - EXTENDED_BIAS - 63;

    if (biased == EXTENDED_SPECIAL) {
        conversion->flags &= ~ZEROS;
        long owed = __gillie_open_field(sink, conversion, sign, 3);
        const char *names = IS_UPPER(conversion->letter) ? "INFNAN" : "infnan";
        __gillie_emit(sink, significand << 1 ? names + 3 : names, 3);
        __gillie_repeat(sink, ' ', owed);
    } else if (TO_LOWER(conversion->letter) == 'a') {
        format_hexadecimal(sink, conversion, sign, significand, exponent, is_long);
    } else {
        format_decimal(sink, conversion, sign, significand, exponent);
    }
}
