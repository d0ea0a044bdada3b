#include <gillie/library.h>

void *memchr(const void *start, int wanted, size_t size) {
    const unsigned char *bytes = start;
    int has_lists = HAS_LISTS;
    for (size_t at = 0; at < size; at++) {
        if (has_lists && (at += BEFORE(bytes + at, size - at, wanted, wanted)) == size)
            break;
        if (bytes[at] == (unsigned char)wanted)
            return (char *)start + at;
    }
    return NULL;
}

void *memrchr(const void *start, int wanted, size_t size) {
    while (size-- > 0)
        if (((const unsigned char *)start)[size] == (unsigned char)wanted)
            return (char *)start + size;
    return NULL;
}

void *rawmemchr(const void *start, int wanted) {
    unsigned char *at = (unsigned char *)start;
    while (*at != (unsigned char)wanted)
        at++;
    return at;
}

void *memmem(const void *haystack, size_t size, const void *needle, size_t needle_size) {
    const char *text = haystack, *word = needle;
    /* Both objects must have their whole size, wherever the match is. */
    if (size > 0)
        TOUCH(text + size - 1);
    if (needle_size > 0)
        TOUCH(word + needle_size - 1);
    for (size_t start = 0; needle_size <= size - start; start++) {
        size_t same = 0;
        while (same < needle_size && text[start + same] == word[same])
            same++;
        if (same == needle_size)
            return (char *)text + start;
    }
    return NULL;
}
