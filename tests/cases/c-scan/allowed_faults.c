// gillie scan --allow null-dereference
// expect always inconclusive vacuous
// expect sometimes ok
// An allowed fault ends its path, so a function with no other path was not scanned.
#include <stddef.h>

int always(void)
{
    int *cell = NULL;
    return *cell;
}

int sometimes(int *cell, int uses_own)
{
    if (uses_own)
        cell = NULL;
    return *cell;
}
