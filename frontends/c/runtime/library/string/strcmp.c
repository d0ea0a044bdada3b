#include <gillie/library.h>

/* Compares an unknown string with a known one, in two paths and not one for each letter. */
static int compare_with_known(const unsigned char *text, const unsigned char *known, size_t limit) {
    size_t room = __gillie_room(text);
    int differs = 0, order = 0;
    for (size_t at = 0; at < limit && (at < room || !differs); at++) {
        /* A byte that is concrete may be unset, so it is looked at only where the others agree. */
        if (__gillie_is_concrete(text[at]) && differs)
            break;
        int a = text[at], b = known[at];
        order = differs ? order : a < b ? -1 : 1;
        differs = differs || a != b;
        if (b == 0)
            break;
    }
    if (differs)
        return order;
    return 0;
}

static int compare(const char *left, const char *right, size_t limit) {
    if (MAY_APPROXIMATE && limit > 0 && __gillie_is_concrete(*left) != __gillie_is_concrete(*right))
        return __gillie_is_concrete(*right) ? compare_with_known((const void *)left, (const void *)right, limit)
                                            : -compare_with_known((const void *)right, (const void *)left, limit);
    int has_lists = HAS_LISTS;
    for (size_t at = 0; at < limit; at++) {
        if (has_lists && (at += ALIKE(left + at, right + at, limit - at, 1)) == limit)
            break;
        int a = ((const unsigned char *)left)[at], b = ((const unsigned char *)right)[at];
        if (a != b || a == 0)
            return a - b;
    }
    return 0;
}

static int compare_folded(const char *left, const char *right, size_t limit) {
    for (size_t at = 0; at < limit; at++) {
        int a = ((const unsigned char *)left)[at], b = ((const unsigned char *)right)[at];
        a = TO_LOWER(a);
        b = TO_LOWER(b);
        if (a != b || a == 0)
            return a - b;
    }
    return 0;
}

int strcmp(const char *left, const char *right) { return compare(left, right, LONG_MAX); }
int strcoll(const char *left, const char *right) { return compare(left, right, LONG_MAX); }
int strncmp(const char *left, const char *right, size_t limit) { return compare(left, right, limit); }
int strcasecmp(const char *left, const char *right) { return compare_folded(left, right, LONG_MAX); }

int strncasecmp(const char *left, const char *right, size_t limit) {
    return compare_folded(left, right, limit);
}
