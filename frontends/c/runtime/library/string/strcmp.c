#include <gillie/library.h>

static int compare(const char *left, const char *right, size_t limit) {
    for (size_t at = 0; at < limit; at++) {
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
