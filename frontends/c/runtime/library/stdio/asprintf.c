#include "format.h"

void *malloc(size_t);

int vasprintf(char **result, const char *format, va_list arguments) {
    int length = __gillie_format(NULL, NULL, 0, format, arguments);
    if (length < 0 || !(*result = malloc((size_t)length + 1)))
        return -1;
    return __gillie_format(NULL, *result, (size_t)length + 1, format, arguments);
}

int asprintf(char **result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(result, format, arguments);
    va_end(arguments);
    return length;
}
