// gillie test
// expect main inconclusive unsupported
// Only the path that reaches inline assembly is left unexplored; a barrier is nothing.
#include <gillie.h>

int main(void)
{
    int value = gillie_int();
    __asm__ volatile("" ::: "memory");
    if (value == 42)
        __asm__("bswap %0" : "+r"(value));
    return 0;
}
