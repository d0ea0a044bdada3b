#include "draw.h"

static char format[40], text[6000];

static void draw_format(const char *flags, const char *modifier, const char *letters) {
    char chosen[4], *end = format;
    end += sprintf(end, "<%%%s", draw_text(chosen, 3, flags));
    if (below(2))
        end += sprintf(end, "%d", 1 + below(24));
    if (letters[0] != 'c' && letters[0] != 'p' && below(2))
        end += sprintf(end, ".%.0d", below(below(2) ? 4 : 24));
    sprintf(end, "%s%c>", modifier, letters[below(strlen(letters))]);
}

#define PRINT(...) do { \
    size_t size = below(4) ? sizeof text : (size_t)below(8); \
    text[0] = 0; \
    int count = snprintf(text, size, format, __VA_ARGS__); \
    printf("%s %d %s ", format, count, text); \
    printf(" %d\n", printf(format, __VA_ARGS__)); \
} while (0)

static void one_round(void) {
    static const char *const narrow[] = {"", "", "h", "hh"}, *const words[] = {"l", "z", "t"};
    static const char *const wide[] = {"ll", "j", "q", "L"};
    uint64_t integer = draw_integer();
    double real = draw_double();
    char word[12];

    draw_format("-+ 0'", PICK(narrow), "diu");
    PRINT((int)integer);
    draw_format("-+ #0", PICK(narrow), "oxXbB");
    PRINT((int)integer);
    draw_format("-+ 0'", PICK(wide), "diu");
    PRINT(integer);
    draw_format("-+ #0", PICK(wide), "oxXbB");
    PRINT(integer);
    draw_format("-+ 0", PICK(words), "diux");
    PRINT((long)integer);
    draw_format("-+ ", "", "p");
    PRINT((void *)(below(4) ? integer : 0));
    draw_format("-+ #0", "", "feEFaA");
    PRINT(real);
    /* glibc drops the zeros that `#` asks `%g` to keep when rounding adds a digit. */
    draw_format("-+ 0", "", "gG");
    PRINT(real);
    draw_format("-+ 0", "L", "fegaA");
    PRINT(real / 3.0L);
    draw_text(word, 10, "ab% ");
    draw_format("-", "", "s");
    PRINT(word);
    draw_format("-", "", "c");
    PRINT('!' + (int)(integer % 90));

    wchar_t wide_word[] = {L'a', below(4) ? L'b' : 0xe9, L'c', 0};
    draw_format("-", "l", "s");
    errno = 0;
    int length = snprintf(text, sizeof text, format, wide_word);
    printf("%s %d !%d\n", format, length, errno);

    char *allocated = NULL;
    printf("%d ", asprintf(&allocated, "%s%lc", word, wide_word[1]));
    puts(allocated ? allocated : "untouched");
    free(allocated);

    int width = below(21) - 10, precision = below(10) - 3, written = 0;
    printf("%*.*d|%*.*s|%%%n|", width, precision, (int)integer, width, precision, word, &written);
    printf("%d %p %12p %#g %ls%lc\n", written, NULL, (void *)(integer | 1), width / 4.0, L"wide", L'!');
}
