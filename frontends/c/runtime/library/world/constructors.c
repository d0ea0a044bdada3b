/* The parts of a function that a scan takes to act as `malloc`, but whose result may be set up. */
#include "world.h"

/* No access that is meant for an object of unknown size lies beyond this. */
#ifndef UNKNOWN_SIZE
#define UNKNOWN_SIZE (1UL << (sizeof(long) == 8 ? 40 : 28))
#endif

void *malloc(size_t);

void *__gillie_construct(size_t size, size_t has_size, size_t may_fail) {
    size = has_size ? size : UNKNOWN_SIZE;
    void *block = may_fail ? malloc(size) : __gillie_allocate(size, 16);
    if (block)
        set_unknown(block, size);
    return block;
}

void __gillie_keep(void *argument) { __gillie_unknown_number(argument); }
