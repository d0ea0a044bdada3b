/* A stable merge sort, so that equal elements end up where they do on Linux. */
#include <gillie/library.h>

typedef int Compare(const void *, const void *);
typedef int CompareWith(const void *, const void *, void *);

/* One of `compare` and `compare_with` is null. */
static void sort(char *base, size_t count, size_t size, char *spare, Compare *compare,
                 CompareWith *compare_with, void *context) {
    if (count < 2)
        return;
    size_t half = count / 2;
    char *left = base, *middle = base + half * size, *right = middle, *end = base + count * size;
    sort(left, half, size, spare, compare, compare_with, context);
    sort(right, count - half, size, spare, compare, compare_with, context);

    size_t merged = 0;
    for (; left != middle && right != end; merged += size) {
        if ((compare_with ? compare_with(left, right, context) : compare(left, right)) <= 0) {
            __gillie_move(spare + merged, left, size);
            left += size;
        } else {
            __gillie_move(spare + merged, right, size);
            right += size;
        }
    }
    __gillie_move(base + merged, left, (size_t)(middle - left));
    __gillie_move(base, spare, merged);
}

static void sort_all(char *base, size_t count, size_t size, Compare *compare, CompareWith *compare_with,
                     void *context) {
    if (count > 1 && size > 0) {
        if (!MAY_APPROXIMATE && count > LONG_MAX / size)
            __gillie_fail("out-of-bounds", "this sorts more elements than any array can hold");
        char spare[count * size];
        sort(base, count, size, spare, compare, compare_with, context);
    } else if (!MAY_APPROXIMATE && count == 1) {
        /* One element is in order, but it must be there, and so must a way to compare. */
        if (!compare && !compare_with)
            __gillie_fail("null-dereference", "the function that compares is null");
        __gillie_move(base, base, size);
    }
}

void qsort(void *base, size_t count, size_t size, Compare *compare) {
    sort_all(base, count, size, compare, NULL, NULL);
}

void qsort_r(void *base, size_t count, size_t size, CompareWith *compare, void *context) {
    sort_all(base, count, size, NULL, compare, context);
}
