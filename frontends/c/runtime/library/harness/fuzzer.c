/* Calls a fuzzer's entry point on an input, in a block of exactly the input's size. */
#include "../input/sources.h"

/* Each size up to the source's extent is concrete, which makes all that follows cheaper. One path stands
 * for all larger inputs: its size is symbolic, and its later bytes are unset. If it uses one of those it
 * faults, the replay does not, and the engine takes that for a larger input. */
int __gillie_fuzz(int (*target)(const unsigned char *, size_t), int (*initialise)(int *, char ***)) {
    static char name[] = "program", *words[] = {name, NULL}, **argv = words;
    static int argc = 1;
    if (initialise)
        initialise(&argc, &argv);
    int source = __gillie_open(BUFFER);
    size_t extent = __gillie_extent(source), known = 0;
    unsigned char *start = __gillie_allocate(extent, 16);
    while (known < extent && __gillie_has_next(source))
        start[known++] = __gillie_next(source, (unsigned char)0);
    size_t size = known;
    if (known == extent && __gillie_has_next(source)) {
        size = __gillie_next(open_source(READINGS, "size"), size);
        __gillie_assume(BETWEEN(size, known + 1, LONG_MAX));
    }
    unsigned char *data = __gillie_allocate(size, 16);
    __gillie_copy(data, start, known);
    __gillie_free(start);
    target(data, size);
    __gillie_free(data);
    return 0;
}
