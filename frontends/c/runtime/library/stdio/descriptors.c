#include <gillie/library.h>

long write(int descriptor, const void *bytes, size_t size) {
    if (IN_SCAN)
        return __gillie_unknown_number(NULL);
    if (descriptor != 1 && descriptor != 2)
        UNSUPPORTED("`write` is modelled only on standard output and standard error");
    for (size_t at = 0; at < size; at++)
        __gillie_write(descriptor, ((const unsigned char *)bytes)[at]);
    return (long)size;
}

long read(int descriptor, void *bytes, size_t size) {
    if (IN_SCAN)
        return __gillie_unknown_number(bytes);
    if (descriptor != 0)
        UNSUPPORTED("`read` is modelled only on standard input");
    size_t done = 0;
    for (int c; done < size && (c = __gillie_read()) >= 0; done++)
        ((unsigned char *)bytes)[done] = (unsigned char)c;
    return (long)done;
}
