#include <gillie/library.h>

typedef int wchar_t;

extern int errno;
void *malloc(size_t);

enum { INVALID_ARGUMENT = 22 };

static size_t length_within(const wchar_t *text, size_t limit) {
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

static size_t length_of(const wchar_t *text) { return length_within(text, LONG_MAX); }

/* A count whose size would wrap is kept too large for any object. */
static size_t bytes(size_t count) { return LEAST(count, SIZE_MAX / sizeof(wchar_t)) * sizeof(wchar_t); }

static int compare(const wchar_t *left, const wchar_t *right, size_t limit, int stops_at_end) {
    for (size_t at = 0; at < limit; at++) {
        wchar_t a = left[at], b = right[at];
        if (a != b || (stops_at_end && a == 0))
            return (a > b) - (a < b);
    }
    return 0;
}

size_t wcslen(const wchar_t *text) { return length_of(text); }
size_t wcsnlen(const wchar_t *text, size_t limit) { return length_within(text, limit); }
int wcscmp(const wchar_t *a, const wchar_t *b) { return compare(a, b, LONG_MAX, 1); }
int wcsncmp(const wchar_t *a, const wchar_t *b, size_t limit) { return compare(a, b, limit, 1); }

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
    /* Both objects must have the whole size, wherever they first differ. */
    if (count > 0) {
        TOUCH((const char *)a + (bytes(count) - 1));
        TOUCH((const char *)b + (bytes(count) - 1));
    }
    return compare(a, b, count, 0);
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) {
    __gillie_copy(to, from, bytes(count));
    return to;
}

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) {
    __gillie_move(to, from, bytes(count));
    return to;
}

wchar_t *wmemset(wchar_t *to, wchar_t c, size_t count) {
    for (size_t at = 0; at < count; at++)
        to[at] = c;
    return to;
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, length_of(from) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
    size_t length = length_within(from, count);
    wmemcpy(to, from, length);
    __gillie_fill(to + length, 0, bytes(count - length));
    __gillie_apart(to, bytes(count), from, bytes(length + (length < count)));
    return to;
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t limit) {
    size_t start = length_of(to), length = length_within(from, limit);
    wmemcpy(to + start, from, length)[length] = 0;
    __gillie_apart(to, bytes(start + length + 1), from, bytes(length + (length < limit)));
    return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, LONG_MAX); }

wchar_t *wcsdup(const wchar_t *text) {
    size_t count = length_of(text) + 1;
    wchar_t *copy = malloc(bytes(count));
    return copy ? wmemcpy(copy, text, count) : NULL;
}

wchar_t *wmemchr(const wchar_t *start, wchar_t wanted, size_t count) {
    for (size_t at = 0; at < count; at++)
        if (start[at] == wanted)
            return (wchar_t *)start + at;
    return NULL;
}

wchar_t *wcschr(const wchar_t *text, wchar_t wanted) {
    for (; *text != wanted; text++)
        if (*text == 0)
            return NULL;
    return (wchar_t *)text;
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t wanted) {
    for (size_t at = length_of(text) + 1; at-- > 0;)
        if (text[at] == wanted)
            return (wchar_t *)text + at;
    return NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *word) {
    for (size_t length = length_of(word); compare(text, word, length, 1) != 0; text++)
        if (*text == 0)
            return NULL;
    return (wchar_t *)text;
}

static size_t span(const wchar_t *text, const wchar_t *set, int inside) {
    size_t length = 0;
    while (text[length] && (wcschr(set, text[length]) != NULL) == inside)
        length++;
    return length;
}

size_t wcsspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 1); }
size_t wcscspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 0); }

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *set) {
    text += span(text, set, 0);
    return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcstok(wchar_t *text, const wchar_t *separators, wchar_t **rest) {
    if (!text && !(text = *rest)) {
        errno = INVALID_ARGUMENT;
        return NULL;
    }
    text += span(text, separators, 1);
    *rest = wcspbrk(text, separators);
    if (*rest)
        *(*rest)++ = 0;
    return *text ? text : NULL;
}
