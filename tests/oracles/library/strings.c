#include "draw.h"
#include <ctype.h>
#include <wchar.h>

static char a[16], b[8], buffer[40];

static int sign(int order) { return (order > 0) - (order < 0); }
static long place(const void *found) { return found ? (const char *)found - a : -1; }

static void show_buffer(void) {
    for (size_t at = 0; at < sizeof buffer; at++)
        putchar(buffer[at] ? buffer[at] : '0');
    putchar('\n');
    memset(buffer, '.', sizeof buffer);
}

static int by_first_byte(const void *left, const void *right) {
    return *(const char *)left - *(const char *)right;
}

static void compare_and_search(size_t n, int c) {
    size_t length = strlen(a), shorter = strnlen(b, length);
    printf("[%s] [%s] %zu %d: %d %d %d %d %d ", a, b, n, c, sign(strcmp(a, b)), sign(strncmp(a, b, n)),
           sign(strcasecmp(a, b)), sign(strncasecmp(a, b, n)), sign(memcmp(a, b, shorter)));
    printf("%ld %ld %ld %ld %ld ", place(strchr(a, c)), place(strrchr(a, c)), place(strchrnul(a, c)),
           place(memchr(a, c, length)), place(memrchr(a, c, length)));
    printf("%ld %ld %ld %ld %zu %zu\n", place(strstr(a, b)), place(strcasestr(a, b)), place(strpbrk(a, b)),
           place(memmem(a, length, b, strlen(b))), strspn(a, b), strcspn(a, b));
}

static void copy_and_split(size_t n, int c) {
    strncpy(buffer, a, n);
    strncat(strcat(strcpy(buffer + 12, b), a), b, n % 3);
    show_buffer();
    printf("%td ", stpncpy(buffer, b, n) - buffer);
    printf("%d ", memccpy(buffer + 12, a, c, strlen(a)) != NULL);
    memmove(buffer + n, buffer + 4, 20);
    show_buffer();

    char *copy = strdup(a), *rest;
    for (char *token = strtok_r(copy, b, &rest); token; token = strtok_r(NULL, b, &rest))
        printf("<%s>", token);
    free(copy);
    for (rest = copy = strndup(a, n); rest;)
        printf("{%s}", strsep(&rest, b));
    free(copy);

    strcpy(buffer, a);
    qsort(buffer, strlen(a) / 2, 2, by_first_byte);
    printf(" %d ", bsearch(b, buffer, strlen(a) / 2, 2, by_first_byte) != NULL);
    show_buffer();
}

static void classify(int c) {
    static int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                                          islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (size_t at = 0; at < COUNT(classes); at++)
        putchar(classes[at](c) ? 'y' : 'n');
    printf(" %d %d %d %s\n", c, tolower(c), toupper(c), strerror(below(41)));
}

static void widen(size_t n) {
    wchar_t left[40], right[8], *rest;
    printf("%zu ", mbstowcs(left, draw_text(a, 12, "ab,"), 40));
    mbstowcs(right, draw_text(b, 3, "ab,"), 8);
    printf("%d %d %d %zu ", sign(wcscmp(left, right)), sign(wcsncmp(left, right, n)),
           wcsstr(left, right) != NULL, wcsspn(left, right));
    printf("%zu ", wcslen(wcsncat(left, right, n)));
    for (wchar_t *token = wcstok(left, right, &rest); token; token = wcstok(NULL, right, &rest))
        printf("<%ls>", token);
    printf(" %zu ", wcstombs(buffer, right, n));
    show_buffer();
}

static void one_round(void) {
    size_t n = (size_t)below(10);
    int c = "abA,\351"[below(6)];
    draw_text(a, 12, "aabA,\351");
    draw_text(b, 3, "aabA,\351");
    compare_and_search(n, c);
    copy_and_split(n, c);
    classify(below(257) - 1);
    widen(n);
}
