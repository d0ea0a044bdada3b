#include "sizes.h"
#include <errno.h>

void *realloc(void *, size_t);

/* The greatest alignment that a block can be given, and the least that no machine has the memory for. */
#define MOST_ALIGNED (1UL << 28)
#define TOO_ALIGNED (1UL << (sizeof(long) == 8 ? 40 : 31))

static void *refuse(int error) {
    errno = error;
    return NULL;
}

/* As in glibc 2.36, any alignment is rounded up to a power of two. */
static void *allocate(size_t alignment, size_t size) {
    if (EXCEEDS(alignment, LONG_MAX + 1UL))
        return refuse(EINVAL);
    if (__gillie_allocation_fails() || TOO_LARGE(size) || EXCEEDS(alignment, TOO_ALIGNED / 2))
        return refuse(ENOMEM);
    /* A block's alignment is concrete. A proof may know less of it, and a scan takes a page. */
    if (!HAS_HISTORY && !__gillie_is_concrete(alignment))
        return __gillie_allocate(size, MAY_APPROXIMATE ? 4096 : 16);
    if (alignment > MOST_ALIGNED)
        UNSUPPORTED("an alignment above 2^28 is not modelled");
    size_t rounded = 16;
    while (rounded < alignment)
        rounded *= 2;
    return __gillie_allocate(size, rounded);
}

int posix_memalign(void **result, size_t alignment, size_t size) {
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0)
        return EINVAL;
    void *block = allocate(alignment, size);
    if (!block)
        return ENOMEM;
    *result = block;
    return 0;
}

void *aligned_alloc(size_t alignment, size_t size) { return allocate(alignment, size); }
void *memalign(size_t alignment, size_t size) { return allocate(alignment, size); }

size_t malloc_usable_size(void *block) { return block ? __gillie_size(block) : 0; }

void *reallocarray(void *old, size_t count, size_t size) {
    if (count > SIZE_MAX / GREATEST(size, 1))
        return refuse(ENOMEM);
    return realloc(old, count * size);
}
