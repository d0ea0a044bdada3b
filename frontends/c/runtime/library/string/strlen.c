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

static size_t measure_lists(const char *text, size_t limit, int must_end) {
    size_t length = 0;
    for (; must_end || length < limit; length++) {
        length += BEFORE(text + length, must_end ? SIZE_MAX : limit - length, 0, 0);
        if ((!must_end && length == limit) || !text[length])
            break;
    }
    return length;
}

size_t __gillie_length(const char *text) {
    if (HAS_LISTS)
        return measure_lists(text, SIZE_MAX, 1);
    if (MAY_APPROXIMATE)
        return measure(text, SIZE_MAX, 1);
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}

size_t __gillie_length_within(const char *text, size_t limit) {
    if (HAS_LISTS)
        return measure_lists(text, limit, 0);
    if (MAY_APPROXIMATE)
        return measure(text, limit, 0);
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

size_t strlen(const char *text) { return __gillie_length(text); }
size_t strnlen(const char *text, size_t limit) { return __gillie_length_within(text, limit); }
