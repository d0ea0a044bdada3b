#include "draw.h"

static char format[40], text[6000];

static void draw_format(const char *flags, const char *modifier, const char *letters) {
    char chosen[4], *end = format;
    end += sprintf(end, "<%%%s", draw_text(chosen, 3, flags));
    if (below(2))
        end += sprintf(end, "%d", 1 + below(24));
    if (letters[0] != 'c' && below(2))
        end += sprintf(end, ".%.0d", below(below(2) ? 4 : 24));
    sprintf(end, "%s%c>", modifier, letters[below(strlen(letters))]);
}

#define SHOW(...) do { \
    size_t size = below(4) ? sizeof text : (size_t)below(8); \
    text[0] = 0; \
    int count = snprintf(text, size, format, __VA_ARGS__); \
    printf("%s %d %s ", format, count, text); \
    printf(" %d\n", printf(format, __VA_ARGS__)); \
} while (0)

static void one_round(void) {
    static const char *const narrow[] = {"", "", "h", "hh"}, *const wide[] = {"l", "ll", "z", "j", "t"};
    uint64_t integer = draw_integer();
    double real = draw_double();
    char word[12];

    draw_format("-+ #0", PICK(narrow), "diuoxX");
    SHOW((int)integer);
    draw_format("-+ #0", PICK(wide), "diuoxX");
    SHOW(integer);
    draw_format("-+ #0", "", "feEFaA");
    SHOW(real);
    /* glibc drops the zeros that `#` asks `%g` to keep when rounding adds a digit. */
    draw_format("-+ 0", "", "gG");
    SHOW(real);
    draw_format("-+ 0", "L", "fegaA");
    SHOW(real / 3.0L);
    draw_text(word, 10, "ab% ");
    draw_format("-", "", "s");
    SHOW(word);
    draw_format("-", "", "c");
    SHOW('!' + (int)(integer % 90));

    int width = below(21) - 10, precision = below(10) - 3, written = 0;
    printf("%*.*d|%*.*s|%%%n|", width, precision, (int)integer, width, precision, word, &written);
    printf("%d %p %12p %#g %ls%lc\n", written, NULL, (void *)(integer | 1), width / 4.0, L"wide", L'!');
}
