/* Bytes that enter and leave the program. However many there are, they cost one path. */
#include "world.h"

enum { FREE_BYTES = 16 };

static unsigned char input_byte(enum alphabet alphabet) {
    unsigned char byte = __gillie_choose((unsigned char)0, "an input byte");
    if (alphabet == NO_NEWLINE)
        __gillie_assume(byte != '\n');
    else if (alphabet != ANY_BYTES)
        __gillie_assume(byte > (alphabet == NO_SPACE ? ' ' : 0));
    return byte;
}

/* A replay knows the size and a scan may not, so the number of inputs cannot depend on it. */
void __gillie_take_input(void *place, size_t size, enum alphabet alphabet) {
    __gillie_assuming("one read gives the same byte throughout, after its first 16");
    unsigned char start[FREE_BYTES];
    for (int at = 0; at < FREE_BYTES; at++)
        start[at] = input_byte(alphabet);
    __gillie_fill(place, input_byte(alphabet), size);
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
