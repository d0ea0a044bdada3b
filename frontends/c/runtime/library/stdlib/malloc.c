#include "sizes.h"

extern int errno;

enum { ALIGNMENT = 16, NO_MEMORY = 12 };

#define FAILS(size) (__gillie_allocation_fails() || TOO_LARGE(size))

static void *no_memory(void) {
    errno = NO_MEMORY;
    return NULL;
}

void *malloc(size_t size) {
    if (FAILS(size))
        return no_memory();
    return __gillie_allocate(size, ALIGNMENT);
}

void free(void *block) { __gillie_free(block); }

void *calloc(size_t count, size_t size) {
    /* Dividing by the concrete factor keeps the condition linear. */
    size_t divisor = size, other = count;
    if (!__gillie_is_concrete(size)) {
        divisor = count;
        other = size;
    }
    if (other > SIZE_MAX / GREATEST(divisor, 1))
        return no_memory();
    size_t total = count * size;
    if (FAILS(total))
        return no_memory();
    void *block = __gillie_allocate(total, ALIGNMENT);
    __gillie_fill(block, 0, total);
    return block;
}

/* The block always moves, so that a pointer kept from before is always caught. */
void *realloc(void *old, size_t size) {
    size_t old_size = 0;
    if (old) {
        old_size = __gillie_size(old);
        if (size == 0) {
            __gillie_free(old);
            return NULL;
        }
    }
    if (FAILS(size))
        return no_memory();
    void *block = __gillie_allocate(size, ALIGNMENT);
    if (old) {
        __gillie_copy(block, old, LEAST(old_size, size));
        __gillie_free(old);
    }
    return block;
}
