#include <assert.h>
#include <string.h>

int started, allocations;
__attribute__((weak)) int level(void) { return 0; }

int main(void) { assert(started && level() == 2 && strdup("a") && allocations == 1); }
