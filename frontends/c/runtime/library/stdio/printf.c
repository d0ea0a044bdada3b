#include "format.h"

/* The body of a variadic function that hands its arguments on. */
#define FORMAT(stream, buffer, size) \
    va_list arguments; \
    va_start(arguments, format); \
    int count = __gillie_format(stream, buffer, size, format, arguments); \
    va_end(arguments); \
    return count

/* A null stream would read as "no stream", so it is made to fault here. */
static FILE *checked(FILE *stream) {
    if (IN_SCAN)
        return &__gillie_output;
    if (!stream)
        __gillie_fail("null-dereference", "the stream is null");
    return stream;
}

static FILE *of_descriptor(int descriptor) {
    if (!IN_SCAN && descriptor != 1 && descriptor != 2)
        UNSUPPORTED("`dprintf` is modelled only on standard output and standard error");
    return descriptor == 1 ? &__gillie_output : &__gillie_error;
}

int printf(const char *format, ...) { FORMAT(&__gillie_output, NULL, 0); }
int fprintf(FILE *stream, const char *format, ...) { FORMAT(checked(stream), NULL, 0); }
int dprintf(int descriptor, const char *format, ...) { FORMAT(of_descriptor(descriptor), NULL, 0); }
int sprintf(char *buffer, const char *format, ...) { FORMAT(NULL, buffer, LONG_MAX); }
int snprintf(char *buffer, size_t size, const char *format, ...) { FORMAT(NULL, buffer, size); }

int vprintf(const char *format, va_list arguments) {
    return __gillie_format(&__gillie_output, NULL, 0, format, arguments);
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    return __gillie_format(checked(stream), NULL, 0, format, arguments);
}

int vdprintf(int descriptor, const char *format, va_list arguments) {
    return __gillie_format(of_descriptor(descriptor), NULL, 0, format, arguments);
}

int vsprintf(char *buffer, const char *format, va_list arguments) {
    return __gillie_format(NULL, buffer, LONG_MAX, format, arguments);
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
    return __gillie_format(NULL, buffer, size, format, arguments);
}
