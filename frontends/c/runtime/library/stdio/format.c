#include "format.h"

extern int errno;

enum { TOO_LARGE = 75, ILLEGAL_SEQUENCE = 84 };

void __gillie_emit(struct sink *sink, const char *text, size_t length) {
    size_t count = sink->count, room = sink->room;
    if (sink->stream) {
        if (!__gillie_put(sink->stream, text, length))
            sink->failed = 1;
    } else if (count < room) {
        __gillie_copy(sink->buffer + count, text, LEAST(length, room - count));
    }
    sink->count = count + length;
}

void __gillie_repeat(struct sink *sink, char c, long count) {
    size_t length = (size_t)GREATEST(count, 0), start = sink->count, room = sink->room;
    if (!sink->stream) {
        if (start < room)
            __gillie_fill(sink->buffer + start, c, LEAST(length, room - start));
    } else if (!sink->write_only || __gillie_is_concrete(length)) {
        for (size_t done = 0; done < length; done++)
            __gillie_emit(sink, &c, 1);
    }
    sink->count = start + length;
}

long __gillie_open_field(struct sink *sink, const struct conversion *conversion, const char *prefix,
                         long length) {
    size_t prefix_length = __gillie_length(prefix);
    long padding = conversion->width - length - (long)prefix_length;
    int flags = conversion->flags;
    if (conversion->width != 0 && !(flags & (PAD_RIGHT | ZEROS)))
        __gillie_repeat(sink, ' ', padding);
    if (prefix_length > 0)
        __gillie_emit(sink, prefix, prefix_length);
    if (flags & PAD_RIGHT)
        return padding;
    if (flags & ZEROS)
        __gillie_repeat(sink, '0', padding);
    return 0;
}

static void format_text(struct sink *sink, struct conversion *conversion, const char *text, size_t length) {
    conversion->flags &= ~ZEROS;
    long owed = __gillie_open_field(sink, conversion, "", (long)length);
    __gillie_emit(sink, text, length);
    __gillie_repeat(sink, ' ', owed);
}

static void format_wide(struct sink *sink, struct conversion *conversion, const int *text, size_t length) {
    char narrow[length + 1];
    for (size_t at = 0; at < length; at++) {
        int c = text[at];
        if (!BETWEEN(c, 0, 127)) {
            errno = ILLEGAL_SEQUENCE;
            sink->failed = 1;
            return;
        }
        narrow[at] = (char)c;
    }
    format_text(sink, conversion, narrow, length);
}

/* Counts what a symbolic number would print, on one path. */
static void count_integer(struct sink *sink, const struct conversion *conversion, unsigned long magnitude,
                          unsigned base, int has_sign, int has_prefix) {
    long digits = magnitude > 0, precision = conversion->precision, width = conversion->width;
    for (unsigned long power = 1; power <= SIZE_MAX / base;) {
        power *= base;
        digits += magnitude >= power;
    }
    digits += has_prefix && base == 8;
    precision = precision < 0 ? 1 : precision;
    long length = GREATEST(digits, precision) + has_sign + 2 * (has_prefix && base != 8 && magnitude > 0);
    sink->count += (size_t)GREATEST(length, width);
}

static void format_integer(struct sink *sink, struct conversion *conversion, unsigned long magnitude,
                           int negative) {
    int letter = conversion->letter, flags = conversion->flags;
    unsigned base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : letter == 'b' ? 2 : 10;
    int has_prefix = (flags & ALTERNATE) && base != 10;
    if (sink->write_only && !(__gillie_is_concrete(magnitude) && __gillie_is_concrete(negative))) {
        count_integer(sink, conversion, magnitude, base, negative || (flags & (PLUS | SPACE)), has_prefix);
        return;
    }

    char digits[64], prefix[3] = {0};
    int length = 0, ten = letter == 'X' ? 'A' : 'a';
    for (unsigned long rest = magnitude; rest > 0; rest /= base) {
        int digit = (int)(rest % base);
        digits[63 - length++] = (char)(base <= 10 || digit < 10 ? '0' + digit : ten + digit - 10);
    }
    if (negative || (flags & (PLUS | SPACE))) {
        prefix[0] = negative ? '-' : flags & PLUS ? '+' : ' ';
    } else if (has_prefix && base != 8 && length > 0) {
        prefix[0] = '0';
        prefix[1] = (char)letter;
    }
    long precision = conversion->precision;
    if (precision >= 0)
        conversion->flags &= ~ZEROS;
    long zeros = (precision < 0 ? 1 : precision) - length;
    zeros = GREATEST(zeros, has_prefix && base == 8);

    long owed = __gillie_open_field(sink, conversion, prefix, zeros + length);
    __gillie_repeat(sink, '0', zeros);
    __gillie_emit(sink, digits + 64 - length, (size_t)length);
    __gillie_repeat(sink, ' ', owed);
}

static void format_pointer(struct sink *sink, struct conversion *conversion, const void *pointer) {
    if (!pointer) {
        format_text(sink, conversion, "(nil)", 5);
        return;
    }
    conversion->letter = 'x';
    conversion->flags = (conversion->flags | ALTERNATE) & ~(PLUS | SPACE);
    format_integer(sink, conversion, (unsigned long)pointer, 0);
}

static void format_string(struct sink *sink, struct conversion *conversion, const void *text, int is_wide) {
    size_t limit = conversion->precision < 0 ? LONG_MAX : (size_t)conversion->precision, length = 0;
    if (!is_wide) {
        format_text(sink, conversion, text, __gillie_length_within(text, limit));
        return;
    }
    while (length < limit && ((const int *)text)[length])
        length++;
    format_wide(sink, conversion, text, length);
}

static void store_count(const struct sink *sink, void *target, size_t size) {
    if (sink->count_is_unknown)
        UNSUPPORTED("the length of a symbolic float in print is not modelled");
    __gillie_copy(target, &sink->count, size);
}

/* `size` is that of the integer which the length modifier names; 16 stands for `L` and `ll`. */
static void convert(struct sink *sink, struct conversion *conversion, size_t size, va_list *arguments) {
    int letter = conversion->letter;
    if (letter == 'd' || letter == 'i') {
        long value = size >= 8 ? va_arg(*arguments, long) : va_arg(*arguments, int);
        value = size == 1 ? (signed char)value : size == 2 ? (short)value : value;
        format_integer(sink, conversion, value < 0 ? -(unsigned long)value : (unsigned long)value, value < 0);
    } else if (letter == 's') {
        format_string(sink, conversion, va_arg(*arguments, const void *), size == 8);
    } else if (letter == 'u' || letter == 'x' || letter == 'X' || letter == 'o' || letter == 'b') {
        unsigned long value = size >= 8 ? va_arg(*arguments, unsigned long) : va_arg(*arguments, unsigned);
        value = size == 1 ? (unsigned char)value : size == 2 ? (unsigned short)value : value;
        conversion->flags &= ~(PLUS | SPACE);
        format_integer(sink, conversion, value, 0);
    } else if (letter == 'c') {
        int wide = va_arg(*arguments, int);
        char narrow = (char)wide;
        if (size == 8)
            format_wide(sink, conversion, &wide, 1);
        else
            format_text(sink, conversion, &narrow, 1);
    } else if (TO_LOWER(letter) == 'a' || BETWEEN(TO_LOWER(letter), 'e', 'g')) {
        if (size == 16) {
            __gillie_format_float(sink, conversion, va_arg(*arguments, long double), 1);
            return;
        }
        double value = va_arg(*arguments, double);
        if (sink->write_only && !__gillie_is_concrete(value))
            sink->count_is_unknown = 1;
        else
            __gillie_format_float(sink, conversion, value, 0);
    } else if (letter == 'p') {
        format_pointer(sink, conversion, va_arg(*arguments, void *));
    } else if (letter == 'n') {
        store_count(sink, va_arg(*arguments, void *), LEAST(size, 8));
    } else if (letter == '%') {
        __gillie_emit(sink, "%", 1);
    } else {
        UNSUPPORTED("this format has a conversion that ISO C does not define");
    }
}

static const char *read_amount(const char *at, long *amount, va_list *arguments) {
    if (*at == '*') {
        *amount = va_arg(*arguments, int);
        return at + 1;
    }
    long value = 0;
    for (int c = *at; IS_DIGIT(c); c = *++at)
        value = LEAST(value * 10 + (c - '0'), INT_MAX);
    *amount = value;
    return at;
}

/* Carries out the conversion that follows a `%`, and returns its end. */
static const char *directive(struct sink *sink, const char *at, va_list *arguments) {
    struct conversion conversion;
    int flags = 0, c;
    for (c = *at; c == '-' || c == '+' || c == ' ' || c == '#' || c == '0' || c == '\''; c = *++at)
        flags |= c == '-' ? PAD_RIGHT : c == '+' ? PLUS : c == ' ' ? SPACE : c == '#' ? ALTERNATE : c == '0' ? ZEROS : 0;
    at = read_amount(at, &conversion.width, arguments);
    if (conversion.width < 0) {
        conversion.width = -conversion.width;
        flags |= PAD_RIGHT;
    }
    conversion.flags = flags;
    conversion.precision = -1;
    if (*at == '.')
        at = read_amount(at + 1, &conversion.precision, arguments);

    size_t size = 4;
    for (c = *at; c == 'l' || c == 'h' || c == 'z' || c == 'j' || c == 't' || c == 'L' || c == 'q'; c = *++at)
        size = c == 'h' ? (size + 1) / 2 : c == 'L' || c == 'q' || size == 8 ? 16 : 8;
    conversion.letter = c;
    convert(sink, &conversion, size, arguments);
    return at + 1;
}

/* With no stream, writes at most `size` bytes to the buffer, terminator included. */
int __gillie_format(FILE *stream, char *buffer, size_t size, const char *format, va_list arguments) {
    struct sink sink = {stream, buffer, size ? size - 1 : 0, 0, OUTPUT_NUMBER(stream) != 0, 0, 0};
    va_list rest;
    va_copy(rest, arguments);
    /* A scan would try every format that a caller could pass. It takes the empty one. */
    if (IN_SCAN && !__gillie_is_concrete(*format))
        format = "";
    while (*format && !sink.failed) {
        if (*format == '%') {
            format = directive(&sink, format + 1, &rest);
            continue;
        }
        size_t length = 1;
        for (char c = format[1]; c != 0 && c != '%';)
            c = format[++length];
        __gillie_emit(&sink, format, length);
        format += length;
    }
    va_end(rest);

    size_t count = sink.count;
    if (size > 0)
        buffer[LEAST(count, size - 1)] = 0;
    if (sink.failed)
        return -1;
    if (sink.count_is_unknown) {
        /* Ignoring this is harmless, and a path that uses it cannot be called proved. */
        int unknown;
        return unknown;
    }
    if (__gillie_is_concrete(count) && count > INT_MAX)
        errno = TOO_LARGE;
    return count > INT_MAX ? -1 : (int)count;
}
