/* What a whole program is given: standard input, arguments, variables, files, clocks and chance.
 *
 * Each is a source that the engine keeps, and that gives its elements one by one. In `run` and in a
 * replay they are fixed. In a test they are still to be chosen, so "is there another?" forks, and the
 * engine can take the small inputs first. */
#ifndef SOURCES_H
#define SOURCES_H 1

#include <gillie/library.h>

enum source_kind { ARGUMENT = 1, VARIABLE, NAMED_FILE, BUFFER, READINGS };

enum { STANDARD_INPUT };

#define MAY_CHOOSE __gillie_offers("choice")
#define HAS_STATED_SIZE __gillie_offers("stated-size")

/* The source of this kind and name. A negative result is the `errno` that says why there is none. */
static inline int open_source(enum source_kind kind, const char *name) {
    for (; *name; name++)
        __gillie_spell((unsigned char)*name);
    return __gillie_open(kind);
}

/* Sets a static block, of one byte more than the source's extent, to its string. */
void __gillie_take_string(char *text, int source);

#endif
