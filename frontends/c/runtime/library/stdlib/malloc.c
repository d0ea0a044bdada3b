#include "sizes.h"

extern int errno;

enum { ALIGNMENT = 16, NO_MEMORY = 12 };

/* No process of x86-64 has more addresses. */
#define MOST_THAT_FITS (1ULL << 56)

/* Where any allocation may fail, a test need not suppose that one succeeds which no machine has room for. */
static int fails_at_any_size(size_t size) {
    int fails = __gillie_allocation_fails();
    if (!__gillie_is_concrete(fails))
        __gillie_assume(fails || size <= MOST_THAT_FITS);
    return fails;
}

#ifdef __i386__
/* Here an ordinary count can come to more than any object has. See harness/svcomp.c. */
void __gillie_note_large_size(size_t size);
#define NOTE_LARGE(size) (__gillie_note_large_size(size), 1)
#else
#define NOTE_LARGE(size) 1
#endif

#define IS_OPEN(size) (HAS_HISTORY && !__gillie_is_concrete(size))
#define FAILS(size) \
    ((IS_OPEN(size) && fails_at_any_size(size)) || (!IS_OPEN(size) && __gillie_allocation_fails()) || \
     (TOO_LARGE(size) && NOTE_LARGE(size)))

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
