/* The `printf` family. */
#ifndef FORMAT_H
#define FORMAT_H 1

#include "stream.h"
#include <stdarg.h>

/* Where formatted text goes: a stream if there is one, else a buffer. */
struct sink {
    FILE *stream;
    char *buffer;
    /* What the buffer takes; the rest is only counted. */
    size_t room;
    size_t count;
    /* Whether nothing in the program can read the text, so that only its length matters. */
    _Bool write_only;
    _Bool count_is_unknown, failed;
};

enum { PAD_RIGHT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

struct conversion {
    int flags, letter;
    long width;
    /* Negative if none is given. */
    long precision;
};

int __gillie_format(FILE *stream, char *buffer, size_t size, const char *format, va_list arguments);

void __gillie_emit(struct sink *sink, const char *text, size_t length);
void __gillie_repeat(struct sink *sink, char c, long count);

/* Emits the padding on the left, and the prefix, of a field whose body has the given length.
 * Returns the padding that is owed on the right. */
long __gillie_open_field(struct sink *sink, const struct conversion *conversion, const char *prefix,
                         long length);

void __gillie_format_float(struct sink *sink, struct conversion *conversion, long double value,
                           int is_long);

#endif
