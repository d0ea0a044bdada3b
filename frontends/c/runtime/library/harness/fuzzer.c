/* Calls a fuzzer's entry point on each input up to a size, in a block of exactly the input's size. */
#include <gillie/library.h>

int __gillie_fuzz(int (*target)(const unsigned char *, size_t), size_t most, int is_enough) {
    size_t wanted = gillie_size("size"), size = 0;
    if (!HAS_HOST && is_enough)
        __gillie_assume(wanted <= most);
    /* A size that is concrete makes all that follows cheaper, and the small ones come first. */
    for (; size < wanted; size++)
        if (!HAS_HOST && size == most)
            UNSUPPORTED("inputs of more than 16 bytes were not tried; `--input-size` states a bound");
    unsigned char *data = __gillie_allocate(size, 16);
    gillie_bytes(data, size, "data");
    target(data, size);
    __gillie_free(data);
    return 0;
}
