#include "draw.h"
#include <ctype.h>
#include <wchar.h>
#include <wctype.h>

static char a[16], b[8], buffer[40];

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
    printf("[%s] [%s] %zu %d: %d %d %d %d %d ", a, b, n, c, strcmp(a, b), strncmp(a, b, n),
           strcasecmp(a, b), strncasecmp(a, b, n), memcmp(a, b, shorter));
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
    static int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph, islower,
                                          isprint, ispunct, isspace, isupper, isxdigit, tolower, toupper};
    static int (*const wide[])(wint_t) = {iswalnum, iswalpha, iswblank, iswcntrl, iswdigit, iswgraph,
                                          iswlower, iswprint, iswpunct, iswspace, iswupper, iswxdigit};
    printf("%d: ", c);
    for (size_t at = 0; at < COUNT(classes); at++)
        printf("%d ", classes[at](c));
    for (size_t at = 0; at < COUNT(wide); at++)
        printf("%d ", wide[at]((wint_t)c));
    /* In glibc's header these are macros. */
    printf("%d %d %d %d ", isalpha(c), isdigit(c), isspace(c), isascii(c));
    printf("%u %u %u %d %s\n", towlower((wint_t)c), towupper((wint_t)c), btowc(c), wctob((wint_t)c),
           strerror(below(150) - 8));
}

static void convert(size_t n, int c) {
    wchar_t wide[16] = {0};
    char narrow[16] = "";
    mbstate_t shift = {0};
    SHOW(mbtowc(wide, a, n % 3));
    SHOW(mblen(a, n % 3));
    SHOW(mbrtowc(wide, a, n % 3, &shift));
    SHOW(wctomb(narrow, c));
    SHOW(mbstowcs(NULL, a, 0));
    SHOW(mbstowcs(wide, a, n));
    SHOW(wcstombs(narrow, (wchar_t[]){L'a', c, L'b', 0}, n));
    SHOW(strxfrm(narrow, b, sizeof narrow));
    SHOW(strcoll(a, b));
    putchar('\n');
}

/* The size of glibc's result depends on where in a page the strings lie. */
static int sign(int order) { return (order > 0) - (order < 0); }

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
    for (int left = 4; left > 0; left--)
        classify(below(2) ? below(128) : below(384) - 128);
    convert(n, c);
    widen(n);
}
