#include <errno.h>
#include <gillie/library.h>

void *realloc(void *, size_t);

static int is_power_of_two(size_t number) { return number != 0 && (number & (number - 1)) == 0; }

static int allocate(void **result, size_t alignment, size_t size) {
    if (!is_power_of_two(alignment))
        return EINVAL;
    if (__gillie_allocation_fails() || (__gillie_is_concrete(size) && size > LONG_MAX))
        return ENOMEM;
    *result = __gillie_allocate(size, GREATEST(alignment, 16));
    return 0;
}

int posix_memalign(void **result, size_t alignment, size_t size) {
    return alignment < sizeof(void *) ? EINVAL : allocate(result, alignment, size);
}

void *aligned_alloc(size_t alignment, size_t size) {
    void *block = NULL;
    int error = allocate(&block, alignment, size);
    if (error)
        errno = error;
    return block;
}

void *memalign(size_t alignment, size_t size) { return aligned_alloc(alignment, size); }

size_t malloc_usable_size(void *block) { return block ? __gillie_size(block) : 0; }

void *reallocarray(void *old, size_t count, size_t size) {
    if (count > SIZE_MAX / GREATEST(size, 1)) {
        errno = ENOMEM;
        return NULL;
    }
    return realloc(old, count * size);
}
