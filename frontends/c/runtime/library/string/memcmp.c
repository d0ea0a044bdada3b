#include <gillie/library.h>

static int compare(const unsigned char *left, const unsigned char *right, size_t size) {
    /* The sum is a fault if unset bytes decide the order. */
    if (!__gillie_is_concrete(size) && HAS_HISTORY)
        return __gillie_compare(left, right, size) + 0;
    if (size == 0)
        return 0;
    /* Both objects must have the whole size, wherever they first differ. */
    unsigned char a = left[size - 1], b = right[size - 1];

    if (HAS_LISTS && !__gillie_is_concrete(size)) {
        for (size_t at = 0; at < size && (at += ALIKE(left + at, right + at, size - at, 0)) < size; at++)
            if (left[at] != right[at])
                return left[at] - right[at];
        return 0;
    }

    /* A run of symbolic bytes gives one value. A concrete pair may be uninitialised, so it is
     * looked at only on the path where nothing before it differs. */
    int order = 0;
    for (size_t at = 0; at < size; at++) {
        a = left[at];
        b = right[at];
        if (__gillie_is_concrete(a) && __gillie_is_concrete(b) && order != 0)
            break;
        int difference = a - b;
        order = order != 0 ? order : difference;
    }
    return order;
}

int memcmp(const void *left, const void *right, size_t size) { return compare(left, right, size); }
int bcmp(const void *left, const void *right, size_t size) { return compare(left, right, size); }
