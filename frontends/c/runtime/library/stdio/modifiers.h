/* The length modifiers of `printf` and `scanf`. One is held as its letter: `hh` as `H`, `ll` and glibc's
 * `q` as `L`, which glibc takes for the same, and none as 0. */
#ifndef MODIFIERS_H
#define MODIFIERS_H 1

#define IS_MODIFIER(c) \
    ((c) == 'l' || (c) == 'h' || (c) == 'z' || (c) == 'j' || (c) == 't' || (c) == 'L' || (c) == 'q' || (c) == 'Z')
#define IS_DOUBLED(modifier, next) ((next) == (modifier) && ((next) == 'l' || (next) == 'h'))

/* The size of the integer that it names. */
#define MODIFIED_SIZE(modifier) \
    ((modifier) == 0 ? 4 : (modifier) == 'h' ? 2 : (modifier) == 'H' ? 1 : \
     sizeof(long) == 8 || (modifier) == 'L' || (modifier) == 'q' || (modifier) == 'j' ? 8 : 4)

#endif
