/* The `printf` family. */
#ifndef FORMAT_H
#define FORMAT_H 1

#include "../language/arguments.h"
#include "modifiers.h"
#include "stream.h"
#include <stdarg.h>

/* One call's text and arguments. The text goes to the first there is of a descriptor, a stream and a
 * buffer. Nothing in the program can read what goes to a descriptor, so only its length matters. */
struct sink {
    int descriptor;
    FILE *stream;
    char *buffer;
    /* What the buffer takes; the rest is only counted. */
    size_t room;
    size_t count;
    /* In a scan, how much longer symbolic numbers are than the zeros that were printed for them. */
    size_t surplus;
    /* The header of the next argument. */
    const char *arguments;
    /* The string that was last copied to the buffer, until it has been noted. */
    const void *source;
    size_t source_size;
    _Bool has_source, count_is_unknown, failed;
};

enum { PAD_RIGHT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

struct conversion {
    int flags, letter;
    long width;
    /* Negative if none is given. */
    long precision;
    /* Of the integer that the length modifier names. */
    size_t size;
};

/* `arguments` is the header of the first. The buffer gets at most `size` bytes, terminator included. */
int __gillie_format(char *buffer, size_t size, const char *format, const char *arguments);
int __gillie_print(int descriptor, FILE *stream, const char *format, const char *arguments);

/* Carries out the conversion that follows a `%`, and returns its end. */
const char *__gillie_convert(struct sink *sink, const char *at);

extern const char __gillie_unknown_format[];
#define IS_UNKNOWN_FORMAT(format) (MAY_APPROXIMATE && __gillie_is_concrete(format) && (format) == __gillie_unknown_format)
int __gillie_unknown_text(char *buffer, size_t size);

void __gillie_emit(struct sink *sink, const char *text, size_t length);
void __gillie_repeat(struct sink *sink, char c, long count);

/* Emits the padding on the left, and the prefix, of a field whose body has the given length.
 * Returns the padding that is owed on the right. */
long __gillie_open_field(struct sink *sink, const struct conversion *conversion, const char *prefix,
                         long length);

void __gillie_format_integer(struct sink *sink, struct conversion *conversion, unsigned long long magnitude,
                             int negative);
void __gillie_format_pointer(struct sink *sink, struct conversion *conversion, const void *pointer);
void __gillie_format_character(struct sink *sink, struct conversion *conversion, int c, int is_wide);
void __gillie_format_string(struct sink *sink, struct conversion *conversion, const void *text, int is_wide);
void __gillie_format_float(struct sink *sink, struct conversion *conversion, long double value,
                           int is_long);

#endif
