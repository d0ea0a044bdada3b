#include "format.h"
#include <errno.h>

/* Closing a standard stream closes its descriptor. */
static int is_closed(int descriptor) {
    FILE *stream = descriptor == 0 ? &__gillie_input : descriptor == 1 ? &__gillie_output : &__gillie_error;
    if (STATE_IS_HIDDEN || stream->use != CLOSED)
        return 0;
    errno = EBADF;
    return 1;
}

long write(int descriptor, const void *bytes, size_t size) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(NULL);
    if (descriptor != 1 && descriptor != 2)
        UNSUPPORTED("`write` is modelled only on standard output and standard error");
    if (is_closed(descriptor))
        return -1;
    __gillie_send(descriptor, NULL, bytes, size);
    return (long)size;
}

long read(int descriptor, void *bytes, size_t size) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(bytes);
    if (descriptor != 0)
        UNSUPPORTED("`read` is modelled only on standard input");
    if (is_closed(descriptor))
        return -1;
    size_t done = 0;
    for (int c; done < size && (c = __gillie_read()) >= 0; done++)
        ((unsigned char *)bytes)[done] = (unsigned char)c;
    return (long)done;
}

int vdprintf(int descriptor, const char *format, va_list arguments) {
    const char *next = __gillie_use_up_list(arguments);
    if (WORLD_ANSWERS)
        return __gillie_print(1, NULL, format, next);
    if (descriptor != 1 && descriptor != 2)
        UNSUPPORTED("`dprintf` is modelled only on standard output and standard error");
    return is_closed(descriptor) ? -1 : __gillie_print(descriptor, NULL, format, next);
}

int dprintf(int descriptor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    return vdprintf(descriptor, format, arguments);
}
