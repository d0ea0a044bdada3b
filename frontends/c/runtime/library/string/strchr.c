#include <gillie/library.h>

static char *first_or_end(const char *text, char wanted) {
    for (; HAS_LISTS; text++) {
        text += BEFORE(text, SIZE_MAX, wanted, 0);
        if (*text == wanted || *text == 0)
            return (char *)text;
    }
    for (char c = *text; c != wanted && c != 0;)
        c = *++text;
    return (char *)text;
}

/* The length of a string whose bytes are all concrete, or else -1. */
static long known_length(const char *text) {
    size_t room = __gillie_room(text);
    for (size_t at = 0; __gillie_is_concrete(room) && at < room && __gillie_is_concrete(text[at]); at++)
        if (!text[at])
            return (long)at;
    return -1;
}

/* Looks for a symbolic character in a known set, in one path and not one for each member. */
static char *first_in_set(const char *set, long length, char wanted) {
    long found = -1;
    for (long at = length; at >= 0; at--) {
        char member = set[at];
        found = member == wanted ? at : found;
    }
    char *place = (char *)set + GREATEST(found, 0);
    return found < 0 ? NULL : place;
}

static char *first(const char *text, char wanted) {
    long length = HAS_HISTORY && !__gillie_is_concrete(wanted) ? known_length(text) : -1;
    if (length >= 0)
        return first_in_set(text, length, wanted);
    char *found = first_or_end(text, wanted);
    if (*found == wanted)
        return found;
    return NULL;
}

static char *last(const char *text, char wanted) {
    for (size_t at = __gillie_length(text) + 1; at-- > 0;)
        if (text[at] == wanted)
            return (char *)text + at;
    return NULL;
}

char *strchr(const char *text, int wanted) { return first(text, (char)wanted); }
char *index(const char *text, int wanted) { return first(text, (char)wanted); }
char *strrchr(const char *text, int wanted) { return last(text, (char)wanted); }
char *rindex(const char *text, int wanted) { return last(text, (char)wanted); }
char *strchrnul(const char *text, int wanted) { return first_or_end(text, (char)wanted); }
