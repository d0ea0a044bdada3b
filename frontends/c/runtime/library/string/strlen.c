#include <gillie/library.h>

/* From the first byte that is not known, the rest of the length is one symbol. Where a block's size is
 * known, a string with a limit need not end in it. */
static size_t measure(const char *text, size_t limit, int must_end) {
    size_t length = 0;
    for (; length < limit; length++) {
        if (!__gillie_is_concrete(text[length]) && (must_end || __gillie_room(text) == SIZE_MAX)) {
            length += __gillie_string_length(text + length);
            return must_end ? length : LEAST(length, limit);
        }
        if (!text[length])
            break;
    }
    return length;
}

size_t __gillie_length(const char *text) {
    if (MAY_APPROXIMATE)
        return measure(text, SIZE_MAX, 1);
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}

size_t __gillie_length_within(const char *text, size_t limit) {
    if (MAY_APPROXIMATE)
        return measure(text, limit, 0);
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

size_t strlen(const char *text) { return __gillie_length(text); }
size_t strnlen(const char *text, size_t limit) { return __gillie_length_within(text, limit); }
