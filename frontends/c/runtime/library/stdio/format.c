#include "format.h"

extern int errno;

enum { TOO_LARGE = 75, ILLEGAL_SEQUENCE = 84 };

void __gillie_emit(struct sink *sink, const char *text, size_t length) {
    size_t count = sink->count, room = sink->room;
    int descriptor = sink->descriptor;
    if (descriptor || sink->stream) {
        __gillie_send(descriptor, sink->stream, text, length);
    } else if (count < room) {
        __gillie_copy(sink->buffer + count, text, LEAST(length, room - count));
    }
    sink->count = count + length;
}

void __gillie_repeat(struct sink *sink, char c, long count) {
    size_t length = (size_t)GREATEST(count, 0), start = sink->count, room = sink->room;
    if (!sink->descriptor && !sink->stream) {
        if (start < room)
            __gillie_fill(sink->buffer + start, c, LEAST(length, room - start));
    } else if (!sink->descriptor || __gillie_is_concrete(length)) {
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

/* The length that a symbolic number would print, on one path. */
static size_t count_integer(const struct conversion *conversion, unsigned long long magnitude, unsigned base,
                            int has_sign, int has_prefix) {
    long digits = magnitude > 0, precision = conversion->precision, width = conversion->width;
    for (unsigned long long power = 1; power <= ~0ULL / base;) {
        power *= base;
        digits += magnitude >= power;
    }
    digits += has_prefix && base == 8;
    precision = precision < 0 ? 1 : precision;
    long length = GREATEST(digits, precision) + has_sign + 2 * (has_prefix && base != 8 && magnitude > 0);
    return (size_t)GREATEST(length, width);
}

void __gillie_format_integer(struct sink *sink, struct conversion *conversion, unsigned long long magnitude,
                             int negative) {
    int letter = conversion->letter, flags = conversion->flags;
    unsigned base = letter == 'o' ? 8 : TO_LOWER(letter) == 'x' ? 16 : TO_LOWER(letter) == 'b' ? 2 : 10;
    int has_prefix = (flags & ALTERNATE) && base != 10;
    if ((sink->descriptor || MAY_APPROXIMATE) && !(__gillie_is_concrete(magnitude) && __gillie_is_concrete(negative))) {
        size_t length = count_integer(conversion, magnitude, base, negative || (flags & (PLUS | SPACE)), has_prefix);
        size_t start = sink->count;
        if (sink->descriptor) {
            sink->count = start + length;
            return;
        }
        /* A scan keeps the text concrete, and so cheap to read, but knows how much room it really takes. */
        __gillie_assuming("nothing depends on the digits of a printed number");
        __gillie_format_integer(sink, conversion, 0, 0);
        sink->surplus += length - (sink->count - start);
        return;
    }

    char digits[64], prefix[4] = {0};
    int length = 0, ten = letter == 'X' ? 'A' : 'a';
    for (unsigned long long rest = magnitude; rest > 0; rest /= base) {
        int digit = (int)(rest % base);
        digits[63 - length++] = (char)(base <= 10 || digit < 10 ? '0' + digit : ten + digit - 10);
    }
    int signs = 0;
    if (negative || (flags & (PLUS | SPACE)))
        prefix[signs++] = negative ? '-' : flags & PLUS ? '+' : ' ';
    if (has_prefix && base != 8 && length > 0) {
        prefix[signs] = '0';
        prefix[signs + 1] = (char)letter;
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

void __gillie_format_pointer(struct sink *sink, struct conversion *conversion, const void *pointer) {
    if (!pointer) {
        format_text(sink, conversion, "(nil)", 5);
        return;
    }
    /* Every address of a program has about this length, and a scan is spared a symbolic one. */
    if (MAY_APPROXIMATE) {
        __gillie_assuming("nothing depends on the digits of a printed number");
        format_text(sink, conversion, "0x555555555550", 14);
        return;
    }
    conversion->letter = 'x';
    conversion->flags |= ALTERNATE;
    __gillie_format_integer(sink, conversion, (unsigned long)pointer, 0);
}

void __gillie_format_character(struct sink *sink, struct conversion *conversion, int c, int is_wide) {
    char narrow = (char)c;
    if (is_wide)
        format_wide(sink, conversion, &c, 1);
    else
        format_text(sink, conversion, &narrow, 1);
}

void __gillie_format_string(struct sink *sink, struct conversion *conversion, const void *text, int is_wide) {
    size_t limit = conversion->precision < 0 ? LONG_MAX : (size_t)conversion->precision, length = 0;
    /* A string that has been overwritten may have lost its end, so this comes before it is measured. */
    int is_to_buffer = !sink->descriptor && !sink->stream;
    if (is_to_buffer)
        __gillie_apart(sink->buffer, LEAST(sink->count, sink->room), text, limit > 0);
    if (is_wide) {
        while (length < limit && ((const int *)text)[length])
            length++;
        format_wide(sink, conversion, text, length);
    } else {
        length = __gillie_length_within(text, limit);
        format_text(sink, conversion, text, length);
    }
    if (is_to_buffer) {
        sink->has_source = 1;
        sink->source = text;
        sink->source_size = (length + (length < limit)) * (is_wide ? 4 : 1);
    }
}

/* Prints up to the next conversion, or that one, and returns what is left of the format. */
static const char *advance(struct sink *sink, const char *format) {
    if (*format == '%')
        return __gillie_convert(sink, format + 1);
    size_t length = 1;
    for (char c = format[1]; c != 0 && c != '%';)
        c = format[++length];
    __gillie_emit(sink, format, length);
    return format + length;
}

static int result_of(const struct sink *sink) {
    size_t count = sink->count + sink->surplus;
    if (sink->failed)
        return -1;
    if (sink->count_is_unknown) {
        /* Ignoring this is harmless, and a path that uses it cannot be called proved. */
        int unknown;
        return unknown;
    }
    if (__gillie_is_concrete(count) && count > INT_MAX)
        errno = TOO_LARGE;
    return count > INT_MAX ? -1 : (int)count;
}

int __gillie_print(int descriptor, FILE *stream, const char *format, const char *arguments) {
    OUTPUT_SUCCEEDS();
    struct sink sink = {.descriptor = descriptor, .stream = stream, .arguments = arguments};
    if (IS_UNKNOWN_FORMAT(format))
        return __gillie_unknown_text(NULL, 0);
    /* A format was not judged if nothing uses the count. */
    if (MAY_APPROXIMATE && !__gillie_is_concrete(*format))
        sink.count_is_unknown = 1;
    else
        while (!sink.failed && *format)
            format = advance(&sink, format);
    return result_of(&sink);
}

/* A string that was printed, which the whole of the output must stay clear of. */
struct source {
    const struct source *next;
    const void *start;
    size_t size;
};

int __gillie_format(char *buffer, size_t size, const char *format, const char *arguments) {
    if (IS_UNKNOWN_FORMAT(format) || (MAY_APPROXIMATE && !__gillie_is_concrete(*format)))
        return __gillie_unknown_text(buffer, size);
    struct sink sink = {.buffer = buffer, .room = size ? size - 1 : 0, .arguments = arguments};
    const struct source *sources = NULL;
    const char *rest = format;
    while (!sink.failed && *rest) {
        rest = advance(&sink, rest);
        if (sink.has_source) {
            struct source *source = __builtin_alloca(sizeof *source);
            *source = (struct source){sources, sink.source, sink.source_size};
            sources = source;
            sink.has_source = 0;
        }
    }
    if (size > 0) {
        size_t count = sink.count, end = LEAST(count, size - 1);
        size_t whole = count + sink.surplus;
        if (!__gillie_is_concrete(sink.surplus))
            __gillie_fill(buffer + end, 0, LEAST(whole, size - 1) - end + 1);
        buffer[end] = 0;
        __gillie_apart(buffer, end + 1, format, (size_t)(rest - format) + 1);
        for (; sources; sources = sources->next)
            __gillie_apart(buffer, end + 1, sources->start, sources->size);
    }
    return result_of(&sink);
}
