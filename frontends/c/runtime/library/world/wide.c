/* Wide formats and numbers. The narrow `vsnprintf` checks the arguments and measures the text. */
#include "world.h"
#include <stdarg.h>

int vsnprintf(char *, size_t, const char *, va_list);

enum { LONGEST_FORMAT = 255 };

static int wide_length(const int *format, va_list arguments) {
    char narrow[LONGEST_FORMAT + 1];
    for (int at = 0; at <= LONGEST_FORMAT && __gillie_is_concrete(format[at]); at++) {
        int c = format[at];
        if (!(narrow[at] = (char)(BETWEEN(c, 0, 127) ? c : '?'))) {
            int length = vsnprintf(NULL, 0, narrow, arguments);
            if (length >= 0)
                return length;
            break;
        }
    }
    return (int)UNKNOWN(0, INT_MAX);
}

int WORLD(vswprintf)(int *buffer, size_t size, const int *format, va_list arguments) {
    size_t length = (size_t)wide_length(format, arguments);
    if (size == 0)
        return -1;
    size_t kept = LEAST(length, size - 1);
    __gillie_assuming("nothing depends on the characters that `swprintf` writes");
    __gillie_fill(buffer, 1, kept * sizeof *buffer);
    buffer[kept] = 0;
    return length < size ? (int)length : -1;
}

#define WIDE_ARGUMENTS(call) \
    va_list arguments; \
    va_start(arguments, format); \
    return call

int WORLD(swprintf)(int *buffer, size_t size, const int *format, ...) {
    WIDE_ARGUMENTS(WORLD(vswprintf)(buffer, size, format, arguments));
}

int WORLD(wprintf)(const int *format, ...) { WIDE_ARGUMENTS(wide_length(format, arguments)); }

int WORLD(fwprintf)(FILE *stream, const int *format, ...) {
    __gillie_use_stream(stream);
    WIDE_ARGUMENTS(wide_length(format, arguments));
}

/* All that matters of the end is whether anything was read. */
static long wide_number(const int *text, int **end) {
    TOUCH(text);
    if (end)
        *end = (int *)text + (*text != 0) * UNKNOWN(0, 1);
    return __gillie_unknown_number(NULL);
}

long WORLD(wcstol)(const int *text, int **end, int base) { return wide_number(text, end); }
long WORLD(wcstoll)(const int *text, int **end, int base) { return wide_number(text, end); }
size_t WORLD(wcstoul)(const int *text, int **end, int base) { return (size_t)wide_number(text, end); }
size_t WORLD(wcstoull)(const int *text, int **end, int base) { return (size_t)wide_number(text, end); }

double WORLD(wcstod)(const int *text, int **end) {
    return (union { long long bits; double value; }){wide_number(text, end)}.value;
}
