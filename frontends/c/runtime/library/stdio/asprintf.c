#include "format.h"

void *malloc(size_t);

/* A call that fails leaves `*result` as it was. */
int vasprintf(char **result, const char *format, va_list arguments) {
    const char *next = __gillie_use_up_list(arguments);
    int length = __gillie_format(NULL, 0, format, next);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (!text)
        return -1;
    if (IS_UNKNOWN_FORMAT(format)) {
        __gillie_copy(text, __gillie_unknown_pointer(NULL), (size_t)length);
        text[length] = 0;
    } else {
        __gillie_format(text, (size_t)length + 1, format, next);
    }
    *result = text;
    return length;
}

int asprintf(char **result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    return vasprintf(result, format, arguments);
}
