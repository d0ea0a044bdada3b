#include "sources.h"

/* A string that is still to be chosen has all its bytes at once, and ends at the first zero among them.
 * So it costs no fork until the program looks. If it may be longer, its block ends with no terminator:
 * a path that reads on faults, the replay does not, and the engine takes that for a larger input. */
void __gillie_take_string(char *text, int source) {
    size_t extent = __gillie_extent(source);
    for (size_t at = 0; at < extent; at++)
        ((unsigned char *)text)[at] = __gillie_next(source, (unsigned char)0);
    if (!MAY_CHOOSE)
        return;
    size_t size = extent + !__gillie_has_next(source);
    for (size_t at = extent; at > 0; at--) {
        unsigned char byte = ((unsigned char *)text)[at - 1];
        size = byte == 0 ? at : size;
    }
    __gillie_shorten(text, size);
}
