#include "../number/digits.h"
#include "stream.h"
#include <stdarg.h>

enum { LONGEST_NUMBER = 1024 };
enum outcome { MATCHED, MISMATCHED, EXHAUSTED };

/* Text or a stream, read one field at a time. */
struct source {
    const char *text;
    FILE *stream;
    size_t consumed;
    /* What the field may still take. */
    size_t width;
    /* The characters of the number being read. */
    char number[LONGEST_NUMBER + 1];
    size_t length;
};

static int peek(struct source *source) {
    if (source->width == 0)
        return END;
    if (!source->text)
        return __gillie_unget(__gillie_get(source->stream), source->stream);
    int c = (unsigned char)source->text[source->consumed];
    return c ? c : END;
}

static void advance(struct source *source) {
    if (!source->text)
        __gillie_get(source->stream);
    source->consumed++;
    source->width--;
}

static void skip_spaces(struct source *source) {
    for (int c = peek(source); IS_SPACE(c); c = peek(source))
        advance(source);
}

static int keep_if(struct source *source, int c, int wanted) {
    if (!wanted)
        return 0;
    if (source->length == LONGEST_NUMBER)
        UNSUPPORTED("scanning a number of more than 1024 characters is not modelled");
    source->number[source->length++] = (char)c;
    advance(source);
    return 1;
}

static int keep_either(struct source *source, int one, int other) {
    int c = peek(source);
    return keep_if(source, c, c == one || c == other);
}

static int keep_digits(struct source *source, int base) {
    int any = 0;
    for (int c = peek(source); keep_if(source, c, IS_DIGIT_OF(c, base)); c = peek(source))
        any = 1;
    return any;
}

static int keep_word(struct source *source, const char *word) {
    while (*word && keep_either(source, *word, *word - 32))
        word++;
    return *word == 0;
}

static enum outcome scan_integer(struct source *source, int letter, void *target, size_t size) {
    int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16, any = 0;
    keep_either(source, '-', '+');
    if (base % 16 == 0 && (any = keep_either(source, '0', '0')))
        base = keep_either(source, 'x', 'X') || base == 16 ? 16 : 8;
    base = base ? base : 10;
    if (!(keep_digits(source, base) || any))
        return MISMATCHED;
    source->number[source->length] = 0;
    unsigned long value = __gillie_parse_integer(source->number, NULL, base, letter == 'd' || letter == 'i');
    if (target)
        __gillie_copy(target, &value, letter == 'p' ? 8 : LEAST(size, 8));
    return MATCHED;
}

static int keep_float(struct source *source) {
    keep_either(source, '-', '+');
    if (keep_word(source, "n"))
        return keep_word(source, "an");
    if (keep_word(source, "i"))
        return keep_word(source, "nf") && (!keep_word(source, "i") || keep_word(source, "nity"));
    int any = keep_either(source, '0', '0'), base = 10;
    if (any && keep_word(source, "x")) {
        base = 16;
        any = 0;
    }
    any |= keep_digits(source, base);
    if (keep_either(source, '.', '.'))
        any |= keep_digits(source, base) || base == 16;
    if (any && keep_word(source, base == 16 ? "p" : "e")) {
        keep_either(source, '-', '+');
        keep_digits(source, 10);
    }
    return any;
}

static enum outcome scan_float(struct source *source, void *target, size_t size) {
    if (!keep_float(source))
        return MISMATCHED;
    source->number[source->length] = 0;
    if (target && size == 16)
        *(long double *)target = __gillie_parse_float(source->number, NULL, EXTENDED);
    else if (target && size == 8)
        *(double *)target = (double)__gillie_parse_float(source->number, NULL, DOUBLE);
    else if (target)
        *(float *)target = (float)__gillie_parse_float(source->number, NULL, SINGLE);
    return MATCHED;
}

/* The `]` that closes the set which starts after a `[`. */
static const char *end_of_set(const char *set) {
    set += *set == '^';
    for (set += *set == ']'; *set != ']'; set++)
        if (*set == 0)
            UNSUPPORTED("this format has a `%[` with no `]`");
    return set;
}

static int is_in_set(int c, const char *set) {
    const unsigned char *at = (const unsigned char *)set, *end = (const unsigned char *)end_of_set(set);
    int negated = *at == '^', found = 0;
    for (at += negated; at != end; at++) {
        int low = at[0], high = low;
        if (at[1] == '-' && at + 2 != end && at[2] >= low)
            high = *(at += 2);
        found = found || BETWEEN(c, low, high);
    }
    return found != negated;
}

/* `%c`, `%s` and `%[`; `set` follows the letter. */
static enum outcome scan_text(struct source *source, int letter, const char *set, char *target) {
    size_t length = 0;
    for (int c; (c = peek(source)) != END; advance(source), length++) {
        if (letter == '[' ? !is_in_set(c, set) : letter == 's' && IS_SPACE(c))
            break;
        if (target)
            target[length] = (char)c;
    }
    if (length == 0)
        return MISMATCHED;
    if (target && letter != 'c')
        target[length] = 0;
    return MATCHED;
}

static enum outcome scan_field(struct source *source, const char *letters, size_t width, size_t size,
                               void *target) {
    int letter = *letters, folded = TO_LOWER(letter);
    if (letter == 'n') {
        if (target)
            __gillie_copy(target, &source->consumed, LEAST(size, 8));
        return MATCHED;
    }
    if (letter != 'c' && letter != '[')
        skip_spaces(source);
    if (peek(source) == END)
        return EXHAUSTED;
    source->width = width ? width : letter == 'c' ? 1 : LONG_MAX;
    source->length = 0;
    if (letter == 'd' || letter == 'i' || letter == 'u' || letter == 'o' || letter == 'p' || folded == 'x')
        return scan_integer(source, letter, target, size);
    if (folded == 'a' || BETWEEN(folded, 'e', 'g'))
        return scan_float(source, target, size);
    if (size != 4 || (letter != 'c' && letter != 's' && letter != '['))
        UNSUPPORTED("this format has a conversion that is not modelled");
    return scan_text(source, letter, letters + 1, target);
}

static enum outcome scan_literal(struct source *source, int wanted) {
    if (IS_SPACE(wanted) || wanted == '%')
        skip_spaces(source);
    if (IS_SPACE(wanted))
        return MATCHED;
    int c = peek(source);
    if (c != wanted)
        return c == END ? EXHAUSTED : MISMATCHED;
    advance(source);
    return MATCHED;
}

static int scan(const char *text, FILE *stream, const char *at, va_list arguments) {
    if (IN_SCAN)
        return (int)__gillie_unknown_number(arguments);
    struct source source;
    source.text = text;
    source.stream = stream;
    source.consumed = 0;
    int assigned = 0;
    enum outcome outcome = MATCHED;
    for (; outcome == MATCHED && *at; at++) {
        source.width = LONG_MAX;
        if (*at != '%' || *++at == '%') {
            outcome = scan_literal(&source, (unsigned char)*at);
            continue;
        }
        int discards = *at == '*', c;
        size_t width = 0, size = 4;
        for (c = *(at += discards); IS_DIGIT(c); c = *++at)
            width = width * 10 + (size_t)(c - '0');
        for (; c == 'l' || c == 'h' || c == 'z' || c == 'j' || c == 't' || c == 'L'; c = *++at)
            size = c == 'h' ? (size + 1) / 2 : c == 'L' || size == 8 ? 16 : 8;
        void *target = discards ? NULL : va_arg(arguments, void *);
        if (!discards && !target)
            __gillie_fail("null-dereference", "the place for a scanned value is null");
        outcome = scan_field(&source, at, width, size, target);
        assigned += outcome == MATCHED && !discards && c != 'n';
        if (c == '[')
            at = end_of_set(at + 1);
        if (c == 0)
            break;
    }
    return outcome == EXHAUSTED && assigned == 0 ? END : assigned;
}

/* The body of a variadic function that hands its arguments on. */
#define SCAN(text, stream) \
    va_list arguments; \
    va_start(arguments, format); \
    int count = scan(text, stream, format, arguments); \
    va_end(arguments); \
    return count

int scanf(const char *format, ...) { SCAN(NULL, &__gillie_input); }
int fscanf(FILE *stream, const char *format, ...) { SCAN(NULL, stream); }
int sscanf(const char *text, const char *format, ...) { SCAN(text, NULL); }
int vscanf(const char *format, va_list arguments) { return scan(NULL, &__gillie_input, format, arguments); }
int vfscanf(FILE *stream, const char *format, va_list arguments) { return scan(NULL, stream, format, arguments); }
int vsscanf(const char *text, const char *format, va_list arguments) { return scan(text, NULL, format, arguments); }
