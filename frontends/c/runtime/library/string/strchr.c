#include <gillie/library.h>

static char *first_or_end(const char *text, char wanted) {
    for (char c = *text; c != wanted && c != 0;)
        c = *++text;
    return (char *)text;
}

static char *first(const char *text, char wanted) {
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
