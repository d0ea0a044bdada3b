#include <gillie/library.h>

void *malloc(size_t);

static char *duplicate(const char *text, size_t length) {
    char *copy = malloc(length + 1);
    if (copy) {
        __gillie_copy(copy, text, length);
        copy[length] = 0;
    }
    return copy;
}

char *strdup(const char *text) { return duplicate(text, __gillie_length(text)); }

char *strndup(const char *text, size_t limit) {
    return duplicate(text, __gillie_length_within(text, limit));
}
