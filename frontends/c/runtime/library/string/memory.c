#include <gillie/library.h>

void *memcpy(void *to, const void *from, size_t size) {
    __gillie_copy(to, from, size);
    return to;
}

void *memmove(void *to, const void *from, size_t size) {
    __gillie_move(to, from, size);
    return to;
}

void *memset(void *to, int byte, size_t size) {
    __gillie_fill(to, (unsigned char)byte, size);
    return to;
}
