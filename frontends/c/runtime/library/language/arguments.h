/* Variable arguments. Each has a header with the tag of its type, and then its value, padded to 8
 * bytes. The compiler's `variadic.rs` writes them so, with the same numbers. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H 1

#include <gillie/library.h>

enum tag {
    NO_ARGUMENT,
    AN_INT, AN_UNSIGNED, A_LONG, AN_UNSIGNED_LONG, AN_INT128, AN_UNSIGNED_INT128,
    A_DOUBLE, A_LONG_DOUBLE,
    TO_VOID = 16, TO_CHAR, TO_SHORT, TO_INT, TO_LONG, TO_FLOAT, TO_DOUBLE, TO_LONG_DOUBLE, TO_POINTER, TO_OTHER,
};

enum { HEADER = 8 };

#define TAG(header) (*(const int *)(header))
#define VALUE(type, header) (*(type const *)((header) + HEADER))

/* The tag of a pointer to an integer of 1, 2, 4, or 8 and more bytes. */
#define TO_INTEGER(size) ((size) == 1 ? TO_CHAR : (size) == 2 ? TO_SHORT : (size) == 4 ? TO_INT : TO_LONG)

/* The header of a list's next argument. */
const char *__gillie_peek_list(void *list);

/* The same, for a function that reads on by itself and leaves the list used up. */
const char *__gillie_use_up_list(void *list);

#endif
