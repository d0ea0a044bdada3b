#include <gillie/library.h>

/* What `FD_SET` and its kin call under `-O -D_FORTIFY_SOURCE`. */
long __fdelt_chk(long descriptor) {
    if (!BETWEEN(descriptor, 0, 1023))
        __gillie_fail("out-of-bounds", "this descriptor does not fit an `fd_set`");
    return descriptor / __LONG_WIDTH__;
}
