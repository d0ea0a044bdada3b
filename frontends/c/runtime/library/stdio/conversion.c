/* Reads a conversion of `printf`, checks it and its argument against C11 7.21.6.1, and prints it.
 * An integer may have either sign, and `long` stands for `long long`: that is right on every machine
 * where the two have one width. */
#include "format.h"

extern int errno;

enum { TOO_LARGE = 75 };

#define WRONG(conversion, wanted) \
    UNDEFINED("the format has " conversion ", which needs " wanted ", and its argument has another type")

/* The header of the next argument. */
static const char *take(struct sink *sink, size_t size) {
    const char *header = sink->arguments;
    sink->arguments = header + HEADER + size;
    return header;
}

static void check_given(const char *header) {
    if (TAG(header) == NO_ARGUMENT)
        __gillie_fail("out-of-bounds", "the format needs more arguments than the call has");
}

static const char *take_int(struct sink *sink) {
    const char *header = take(sink, 8);
    int tag = TAG(header);
    if (!BETWEEN(tag, AN_INT, AN_UNSIGNED)) {
        check_given(header);
        WRONG("a conversion such as `%d`, `%c` or `*`", "an `int`");
    }
    return header;
}

static const char *take_long(struct sink *sink) {
    const char *header = take(sink, 8);
    int tag = TAG(header);
    if (!BETWEEN(tag, A_LONG, AN_UNSIGNED_LONG)) {
        check_given(header);
        WRONG("a conversion such as `%ld` or `%zu`", "an integer of 64 bits");
    }
    return header;
}

/* Null unless the argument is a pointer with this tag, or one to `void`. */
static const char *take_pointer(struct sink *sink, int wanted) {
    const char *header = take(sink, 8);
    int tag = TAG(header);
    if (tag == wanted || tag == TO_VOID)
        return header;
    check_given(header);
    return NULL;
}

static void convert_integer(struct sink *sink, struct conversion *conversion, int is_signed) {
    size_t size = conversion->size;
    if (conversion->flags & ALTERNATE && (is_signed || conversion->letter == 'u'))
        UNDEFINED("the format has the flag `#` on `%d`, `%i` or `%u`, where it is undefined");
    if (is_signed) {
        long long value = size >= 8 ? VALUE(long long, take_long(sink)) : VALUE(int, take_int(sink));
        value = size == 1 ? (signed char)value : size == 2 ? (short)value : value;
        unsigned long long magnitude = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
        __gillie_format_integer(sink, conversion, magnitude, value < 0);
    } else {
        unsigned long long value = size >= 8 ? VALUE(unsigned long long, take_long(sink)) : VALUE(unsigned, take_int(sink));
        value = size == 1 ? (unsigned char)value : size == 2 ? (unsigned short)value : value;
        conversion->flags &= ~(PLUS | SPACE);
        __gillie_format_integer(sink, conversion, value, 0);
    }
}

static void convert_float(struct sink *sink, struct conversion *conversion, int modifier) {
    if (modifier && modifier != 'l' && modifier != 'L')
        UNDEFINED("the format has a length modifier that is undefined for a floating number");
    const char *header = take(sink, modifier == 'L' ? 16 : 8);
    if (TAG(header) != (modifier == 'L' ? A_LONG_DOUBLE : A_DOUBLE)) {
        check_given(header);
        if (modifier == 'L')
            WRONG("a conversion such as `%Lf`", "a `long double`");
        WRONG("a conversion such as `%f`", "a `double`");
    }
    int is_long = modifier == 'L';
    if (is_long ? __gillie_is_concrete(VALUE(long double, header)) : __gillie_is_concrete(VALUE(double, header))) {
        __gillie_format_float(sink, conversion, is_long ? VALUE(long double, header) : VALUE(double, header), is_long);
    } else if (MAY_APPROXIMATE) {
        __gillie_assuming("nothing depends on the digits of a printed number");
        __gillie_format_float(sink, conversion, 0, is_long);
    } else if (sink->descriptor) {
        sink->count_is_unknown = 1;
    } else {
        UNSUPPORTED("printing a symbolic float is not modelled");
    }
}

/* `%s`, `%c` and `%p`. */
static void convert_text(struct sink *sink, struct conversion *conversion, int modifier) {
    int letter = conversion->letter, is_wide = modifier == 'l';
    if (conversion->flags & (ALTERNATE | ZEROS))
        UNDEFINED("the format has the flag `0` or `#` on `%s`, `%c` or `%p`, where it is undefined");
    if (modifier && (!is_wide || letter == 'p'))
        UNDEFINED("the format has a length modifier that is undefined for `%s`, `%c` or `%p`");
    if (letter == 's') {
        const char *header = take_pointer(sink, is_wide ? TO_INT : TO_CHAR);
        if (!header && is_wide)
            WRONG("`%ls`", "a pointer to `wchar_t`");
        if (!header)
            WRONG("`%s`", "a pointer to `char`");
        __gillie_format_string(sink, conversion, VALUE(void *, header), is_wide);
        return;
    }
    if (conversion->precision >= 0)
        UNDEFINED("the format has a precision on `%c` or `%p`, where it is undefined");
    if (letter == 'c') {
        __gillie_format_character(sink, conversion, VALUE(int, take_int(sink)), is_wide);
        return;
    }
    const char *header = take(sink, 8);
    int tag = TAG(header);
    if (!BETWEEN(tag, TO_VOID, TO_OTHER)) {
        check_given(header);
        WRONG("`%p`", "a pointer");
    }
    __gillie_format_pointer(sink, conversion, VALUE(void *, header));
}

static void store_count(struct sink *sink, const struct conversion *conversion) {
    size_t size = conversion->size;
    if (conversion->flags || conversion->width || conversion->precision >= 0)
        UNDEFINED("the format has a flag, a width or a precision on `%n`, where it is undefined");
    const char *header = take_pointer(sink, TO_INTEGER(size));
    if (!header)
        WRONG("`%n`", "a pointer to an integer of the width that it names");
    if (sink->count_is_unknown)
        UNSUPPORTED("the length of a symbolic float in print is not modelled");
    __gillie_copy(VALUE(void *, header), &sink->count, size);
}

static void convert(struct sink *sink, struct conversion *conversion, int modifier) {
    int letter = conversion->letter;
    if (letter == 'd' || letter == 'i')
        convert_integer(sink, conversion, 1);
    else if (letter == 's' || letter == 'c' || letter == 'p')
        convert_text(sink, conversion, modifier);
    else if (letter == 'u' || letter == 'o' || TO_LOWER(letter) == 'x' || TO_LOWER(letter) == 'b')
        convert_integer(sink, conversion, 0);
    else if (TO_LOWER(letter) == 'a' || BETWEEN(TO_LOWER(letter), 'e', 'g'))
        convert_float(sink, conversion, modifier);
    else if (letter == 'n')
        store_count(sink, conversion);
    else if (letter == '$' || letter == 'm' || letter == 'C' || letter == 'S' || letter == 'I')
        UNSUPPORTED("this format has a conversion of POSIX or glibc that is not modelled");
    else
        UNDEFINED("the format has a `%` that starts no conversion; `%%` prints a percent sign");
}

static const char *read_amount(struct sink *sink, const char *at, long *amount) {
    if (*at == '*') {
        int next = at[1];
        if (IS_DIGIT(next))
            UNSUPPORTED("this format has a conversion of POSIX or glibc that is not modelled");
        *amount = VALUE(int, take_int(sink));
        return at + 1;
    }
    long long value = 0;
    for (int c = *at; IS_DIGIT(c); c = *++at)
        value = LEAST(value * 10 + (c - '0'), INT_MAX + 1LL);
    if (value > INT_MAX) {
        errno = TOO_LARGE;
        sink->failed = 1;
    }
    *amount = value;
    return at;
}

const char *__gillie_convert(struct sink *sink, const char *at) {
    struct conversion conversion;
    int flags = 0, c = *at;
    if (c == '%') {
        __gillie_emit(sink, at, 1);
        return at + 1;
    }
    for (; c == '-' || c == '+' || c == ' ' || c == '#' || c == '0' || c == '\''; c = *++at)
        flags |= c == '-' ? PAD_RIGHT : c == '+' ? PLUS : c == ' ' ? SPACE : c == '#' ? ALTERNATE : c == '0' ? ZEROS : 0;
    conversion.width = 0;
    conversion.precision = -1;
    if (c == '*' || IS_DIGIT(c)) {
        at = read_amount(sink, at, &conversion.width);
        if (conversion.width < 0) {
            conversion.width = -conversion.width;
            flags |= PAD_RIGHT;
        }
        c = *at;
    }
    conversion.flags = flags;
    if (c == '.') {
        at = read_amount(sink, at + 1, &conversion.precision);
        c = *at;
    }
    int modifier = 0;
    if (IS_MODIFIER(c)) {
        modifier = c;
        c = *++at;
        if (IS_DOUBLED(modifier, c)) {
            modifier = TO_UPPER(c);
            c = *++at;
        }
        modifier = modifier == 'q' ? 'L' : modifier;
    }
    conversion.size = MODIFIED_SIZE(modifier);
    conversion.letter = c;
    if (!sink->failed)
        convert(sink, &conversion, modifier);
    return at + 1;
}
