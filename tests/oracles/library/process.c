#include "draw.h"
#include <locale.h>
#include <malloc.h>
#include <time.h>

static void show_block(void *block, size_t alignment) {
    int error = errno;
    printf("%d:%d!%d ", block != NULL, (uintptr_t)block % alignment == 0, error);
    free(block);
    errno = 0;
}

#define HALF (SIZE_MAX / 2 + 1)

static void allocate(void) {
    static const size_t alignments[] = {0, 1, 3, 4, 8, 16, 24, 64, 100, 4096, sizeof(long) == 8 ? 1ULL << 50 : 2, HALF, HALF + 1, SIZE_MAX};
    static const size_t sizes[] = {0, 1, 7, 64, 1000, HALF, SIZE_MAX - 8, SIZE_MAX};
    size_t alignment = PICK(alignments), size = PICK(sizes), count = PICK(sizes), rounded = 16;
    while (rounded < alignment && rounded < 4096)
        rounded *= 2;
    printf("%zu %zu %zu: ", alignment, size, count);
    errno = 0;
    show_block(memalign(alignment, size), rounded);
    show_block(aligned_alloc(alignment, size), rounded);
    show_block(calloc(count, size), 16);
    show_block(reallocarray(NULL, count, size), 16);
    void *block = NULL;
    SHOW(posix_memalign(&block, alignment, size));
    errno = 0;
    show_block(block, rounded);
    putchar('\n');
}

static void use_environment(void) {
    static const char *const names[] = {"DRAWN", "DRAWN_TOO", "", "DRAWN=1"}, *const locales[] = {"C", "POSIX", "", NULL};
    char value[8];
    const char *name = PICK(names);
    draw_text(value, 4, "a=");
    int replace = below(2);
    SHOW(below(3) ? setenv(name, value, replace) : unsetenv(name));
    const char *found = getenv(names[below(3)]);
    printf("[%s] ", found ? found : "unset");

    setenv("LC_ALL", "POSIX", 1);
    int category = below(16) - 1;
    errno = 0;
    found = setlocale(category, PICK(locales));
    printf("[%s]!%d ", found ? found : "refused", errno);

    struct timespec now = {0, -1};
    SHOW(timespec_get(&now, below(2)));
    printf("%d\n", now.tv_nsec >= 0);
}

static void one_round(void) {
    allocate();
    use_environment();
}
