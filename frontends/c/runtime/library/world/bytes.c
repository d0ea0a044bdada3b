/* Bytes that enter and leave the program. However many there are, they cost one path. */
#include "world.h"

enum { FREE_BYTES = 16 };

/* A replay knows the size and a scan may not, so the number of inputs cannot depend on it. */
void __gillie_take_input(void *place, size_t size, enum alphabet alphabet) {
    __gillie_assuming("one read gives the same byte throughout, after its first 16");
    unsigned char start[FREE_BYTES + 1];
    gillie_bytes(start, sizeof start, "the input");
    for (int at = 0; at <= FREE_BYTES && alphabet != ANY_BYTES; at++) {
        int byte = start[at];
        if (alphabet == NO_NEWLINE)
            __gillie_assume(byte != '\n');
        else
            __gillie_assume(byte > (alphabet == NO_SPACE ? ' ' : 0));
    }
    __gillie_fill(place, start[FREE_BYTES], size);
    __gillie_copy(place, start, LEAST(size, FREE_BYTES));
}

#ifdef __GILLIE__
void __gillie_read_range(const void *bytes, size_t size) {
    unsigned char *copy = __gillie_allocate(LONG_MAX, 16);
    *copy = 0;
    __gillie_copy(copy, bytes, LEAST(size, LONG_MAX));
    __gillie_write(1, *copy);
    __gillie_free(copy);
}
#endif
