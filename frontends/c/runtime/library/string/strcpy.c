#include <gillie/library.h>

/* Each of these returns the end of the copied text. */
static char *copy(char *to, const char *from) {
    size_t length = __gillie_length(from);
    __gillie_copy(to, from, length + 1);
    return to + length;
}

static char *copy_padded(char *to, const char *from, size_t size) {
    size_t length = __gillie_length_within(from, size);
    __gillie_copy(to, from, length);
    __gillie_fill(to + length, 0, size - length);
    __gillie_apart(to, size, from, length + (length < size));
    return to + length;
}

char *stpcpy(char *to, const char *from) { return copy(to, from); }
char *stpncpy(char *to, const char *from, size_t size) { return copy_padded(to, from, size); }

char *strcpy(char *to, const char *from) {
    copy(to, from);
    return to;
}

char *strncpy(char *to, const char *from, size_t size) {
    copy_padded(to, from, size);
    return to;
}

char *strcat(char *to, const char *from) {
    copy(to + __gillie_length(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t limit) {
    size_t start = __gillie_length(to), length = __gillie_length_within(from, limit);
    __gillie_copy(to + start, from, length);
    to[start + length] = 0;
    __gillie_apart(to, start + length + 1, from, length + (length < limit));
    return to;
}

size_t strlcpy(char *to, const char *from, size_t size) {
    size_t length = __gillie_length(from);
    if (size > 0) {
        size_t kept = LEAST(length, size - 1);
        __gillie_copy(to, from, kept);
        to[kept] = 0;
        __gillie_apart(to, kept + 1, from, length + 1);
    }
    return length;
}

size_t strlcat(char *to, const char *from, size_t size) {
    size_t length = __gillie_length_within(to, size);
    return length + strlcpy(to + length, from, size - length);
}

size_t strxfrm(char *to, const char *from, size_t size) {
    size_t length = __gillie_length(from);
    __gillie_copy(to, from, LEAST(length + 1, size));
    __gillie_apart(to, LEAST(length + 1, size), from, length + 1);
    return length;
}
