/* What every file of the bundled library may use. It is read often, so it stays small. */
#ifndef __GILLIE_LIBRARY_H
#define __GILLIE_LIBRARY_H 1

typedef __SIZE_TYPE__ size_t;

#define NULL ((void *)0)
#define SIZE_MAX __SIZE_MAX__
#define LONG_MAX __LONG_MAX__
#define LLONG_MAX __LONG_LONG_MAX__
#define INT_MAX 2147483647

#define UNSUPPORTED(message) __gillie_fail("unsupported", message)
#define UNDEFINED(message) __gillie_fail("undefined-behaviour", message)

/* Faults unless a byte is there. It need not be set. */
#define TOUCH(pointer) ((void)*(const char *)(pointer))

/* What the world of an execution offers; docs/gil.md defines each. */
#define HAS_HOST __gillie_offers("host")
#define HAS_HISTORY __gillie_offers("history")
#define STATE_IS_HIDDEN __gillie_offers("hidden-state")
#define WORLD_ANSWERS __gillie_offers("answers")
#define MAY_APPROXIMATE __gillie_offers("approximation")
#define HAS_LISTS __gillie_offers("lists")

/* Where memory is held as lists: how many of at most `most` bytes can be passed over at once, as they
 * are neither `a` nor `b`, or as they are the same on both sides. `most` is not 0. */
#define BEFORE(start, most, a, b) __gillie_position(__gillie_listed(start, most), a, b)
#define ALIKE(left, right, most, is_text) \
    __gillie_mismatch(__gillie_listed(left, most), __gillie_listed(right, most), is_text)

/* Where the world answers, what depends on files, input or the clock comes from these, which have no
 * body: they return anything, and may change what their argument leads to. */
long __gillie_unknown_number(const void *changed);
void *__gillie_unknown_pointer(const void *changed);

/* These are values, not branches: on symbolic operands they leave one path. */
#define BETWEEN(c, low, high) ((c) >= (low) && (c) <= (high))
#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#define GREATEST(a, b) ((a) > (b) ? (a) : (b))
#define IS_DIGIT(c) BETWEEN(c, '0', '9')
#define IS_UPPER(c) BETWEEN(c, 'A', 'Z')
#define IS_LOWER(c) BETWEEN(c, 'a', 'z')
#define IS_SPACE(c) ((c) == ' ' || BETWEEN(c, '\t', '\r'))
#define TO_LOWER(c) ((c) + 32 * IS_UPPER(c))
#define TO_UPPER(c) ((c) - 32 * IS_LOWER(c))

/* A program may define its own `strlen`; that must not change the rest of the library. */
size_t __gillie_length(const char *text);
size_t __gillie_length_within(const char *text, size_t limit);

#endif
