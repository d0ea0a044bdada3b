#include <gillie/library.h>

size_t __gillie_length(const char *text) {
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}

size_t __gillie_length_within(const char *text, size_t limit) {
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

size_t strlen(const char *text) { return __gillie_length(text); }
size_t strnlen(const char *text, size_t limit) { return __gillie_length_within(text, limit); }
