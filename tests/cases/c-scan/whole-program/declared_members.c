// gillie scan --allocator take --deallocator give
// expect one_too_many failed out-of-bounds
// expect given_twice failed double-free
// The members are given no function here. The block is not the context.
#include <stddef.h>

struct arena {
    void *(*take)(void *context, size_t size);
    void (*give)(void *block, void *context);
    void *context;
};

char *one_too_many(struct arena *arena)
{
    char *text = arena->take(arena->context, 4);
    if (text)
        text[4] = 0; //~ out-of-bounds
    return text;
}

void given_twice(const struct arena *arena)
{
    void *block = arena->take(NULL, 4);
    arena->give(block, NULL);
    arena->give(block, NULL); //~ double-free
}
