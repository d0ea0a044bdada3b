#include "format.h"

/* The body of a variadic function that hands its `arguments` on. */
#define WITH_ARGUMENTS(call) \
    va_list arguments; \
    va_start(arguments, format); \
    return call

static int to_stream(FILE *stream, const char *format, va_list arguments, int fails) {
    const char *next = __gillie_use_up_list(arguments);
    int descriptor = WRITE_FAILS(stream, fails) ? REFUSED : __gillie_begin_output(stream);
    if (descriptor == REFUSED)
        return -1;
    int count = __gillie_print(descriptor, stream, format, next);
    return fails ? -1 : count;
}

static int to_buffer(char *buffer, size_t size, const char *format, va_list arguments) {
    return __gillie_format(buffer, size, format, __gillie_use_up_list(arguments));
}

int printf(const char *format, ...) { WITH_ARGUMENTS(to_stream(&__gillie_output, format, arguments, FAILURE())); }
int fprintf(FILE *stream, const char *format, ...) { WITH_ARGUMENTS(to_stream(stream, format, arguments, FAILURE())); }
int sprintf(char *buffer, const char *format, ...) { WITH_ARGUMENTS(to_buffer(buffer, LONG_MAX, format, arguments)); }

int snprintf(char *buffer, size_t size, const char *format, ...) {
    WITH_ARGUMENTS(to_buffer(buffer, size, format, arguments));
}

int vprintf(const char *format, va_list arguments) { return to_stream(&__gillie_output, format, arguments, FAILURE()); }
int vfprintf(FILE *stream, const char *format, va_list arguments) { return to_stream(stream, format, arguments, FAILURE()); }

int vsprintf(char *buffer, const char *format, va_list arguments) {
    return to_buffer(buffer, LONG_MAX, format, arguments);
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
    return to_buffer(buffer, size, format, arguments);
}
