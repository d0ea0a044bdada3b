/* The functions that reach outside the program, as a scan sees them.
 *
 * A scan links `WORLD(f)` in place of `f`. Each touches only what the documentation of `f` says, and gets
 * what it cannot know in one of two ways:
 *
 * - What the world chooses is an input: `CHOSEN` and `FAILS`. No caller can avoid a fault that it causes.
 *   So each value that an input may take must be one that a real call can give.
 * - All else that is uncertain comes from a function with no body: `UNKNOWN`. Nothing is blamed on that.
 *
 * Every `if` on either is a fork, so a result is computed without one where it can be.
 *
 * A reproducer compiles these same files with gcc, joined into one. So they use no header but
 * `stdarg.h`, and their `static` names differ. */
#ifndef WORLD_H
#define WORLD_H 1

#include <gillie/library.h>

#ifndef WORLD
#define WORLD(name) __gillie_world_##name
extern int errno;
#endif

typedef struct _IO_FILE FILE;
extern FILE *const stdin, *const stdout;

enum { LAST_ERROR = 133, LAST_DESCRIPTOR = 1023, LONGEST_TEXT = 131071, LARGEST_TRANSFER = 0x7ffff000 };

#define LARGEST_FILE (1L << (sizeof(long) == 8 ? 44 : 30))

/* In a name, `%s` is the function that is being modelled. */
#define CHOSEN(type, name, low, high) ((type)within(__gillie_choose((type)0, name), low, high))
#define NOTED(failed) __gillie_note_failure(failed)
#define FAILS() NOTED(__gillie_choose((_Bool)0, "%s fails"))
#define UNKNOWN(low, high) within(__gillie_unknown_number(NULL), low, high)

/* The result of a call that looks something up, and of one that acts. */
#define LOOKS_UP() (-FAILS())
#define ACTS() (-NOTED(UNKNOWN(0, 1)))

/* An argument that is read as a string, and one that is kept or changed in ways that are not followed. */
#define TEXT(text) ((void)__gillie_length(text))
#define KEPT(pointer) ((void)__gillie_unknown_number(pointer))

static inline long within(long value, long low, long high) {
    __gillie_assume(low <= value);
    __gillie_assume(value <= high);
    return value;
}

/* Sets `errno` if a call failed, and gives its argument. */
int __gillie_note_failure(int failed);

/* A pointer to something that belongs to the library. */
static inline void *some_object(void) {
    void *object = __gillie_unknown_pointer(NULL);
    __gillie_assume(object != NULL);
    return object;
}

static inline void set_unknown(void *place, size_t size) { __gillie_copy(place, some_object(), size); }

/* Faults unless so many bytes can be read, and the first has a value. */
void __gillie_read_range(const void *bytes, size_t size);

/* What the bytes of an input may be. */
enum alphabet { ANY_BYTES, NO_ZERO, NO_NEWLINE, NO_SPACE };

void __gillie_take_input(void *place, size_t size, enum alphabet alphabet);

/* Sets a string of this length, with its terminator. */
static inline void take_text(char *place, size_t length, enum alphabet alphabet) {
    __gillie_take_input(place, length, alphabet);
    place[length] = 0;
}

#endif
