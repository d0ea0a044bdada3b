#include <gillie/library.h>

void *mempcpy(void *to, const void *from, size_t size) {
    __gillie_copy(to, from, size);
    return (char *)to + size;
}

void *memccpy(void *to, const void *from, int last, size_t size) {
    for (size_t at = 0; at < size; at++) {
        if (((const unsigned char *)from)[at] == (unsigned char)last) {
            __gillie_copy(to, from, at + 1);
            return (char *)to + at + 1;
        }
    }
    __gillie_copy(to, from, size);
    return NULL;
}

void bcopy(const void *from, void *to, size_t size) { __gillie_move(to, from, size); }
void bzero(void *to, size_t size) { __gillie_fill(to, 0, size); }
void explicit_bzero(void *to, size_t size) { __gillie_fill(to, 0, size); }
