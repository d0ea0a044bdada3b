#include "../input/sources.h"
#include "../language/arguments.h"
#include "../number/digits.h"
#include "scan_format.h"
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
    /* Whether numbers and spaces may go unspelled, and whether the field is known to be no number. */
    _Bool abridges, is_no_number;
};

int __gillie_may_abridge(void), __gillie_asks_for_end(void);

/* The feed of a stream, if all that the program has not read is still to be chosen. */
static struct feed *unchosen(struct source *source) {
    FILE *stream = source->stream;
    if (!source->abridges || stream->pushed_back > 0)
        return NULL;
    struct file *file = stream->file;
    struct feed *feed = file ? &file->feed : &stream->feed;
    if (!feed->is_open || !file)
        return feed->is_open ? feed : NULL;
    if (stream->writable || stream->position != file->size || !__gillie_offers("numerals-in-files"))
        return NULL;
    for (FILE *other = __gillie_open_streams; other; other = other->next)
        if (other != stream && other->file == file)
            return NULL;
    file->is_abridged = 1;
    return feed;
}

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
    struct feed *feed;
    for (int c; !(feed = unchosen(source)); advance(source))
        if (c = peek(source), !IS_SPACE(c))
            return;
    /* A byte that was known to come may be one of these spaces. */
    feed->has_byte &= feed->excluded == SPACES;
    feed->excluded = SPACES;
    if (!__gillie_has_byte(feed))
        source->stream->at_end = 1;
}

#define CHOOSE(type) (*(type *)target = __gillie_next_number(feed->source, (type)0))

/* Says whether the field is a number that was chosen by its value. */
static int choose_number(struct source *source, const struct field *field, void *target) {
    int letter = field->letter, is_float = SCANS_FLOAT(letter);
    int is_simple = !field->width && (is_float ? field->modifier != 'L' : letter == 'd' || letter == 'u');
    struct feed *feed = is_simple ? unchosen(source) : NULL;
    if (!feed)
        return 0;
    if (!__gillie_has_number(feed->source))
        return source->is_no_number = 1, 0;
    size_t size = MODIFIED_SIZE(field->modifier);
    long long discarded;
    target = target ? target : &discarded;
    feed->has_byte = 0;
    feed->excluded = DIGITS;
    if (is_float) {
        __gillie_assuming("no digit comes straight after `inf` or `nan` in the input");
        field->modifier ? (void)CHOOSE(double) : (void)CHOOSE(float);
    } else if (size >= 4 && letter == 'd')
        size == 4 ? (void)CHOOSE(int) : (void)CHOOSE(long long);
    else if (size >= 4)
        size == 4 ? (void)CHOOSE(unsigned) : (void)CHOOSE(unsigned long long);
    else if (letter == 'd')
        size == 2 ? (void)CHOOSE(short) : (void)CHOOSE(signed char);
    else
        size == 2 ? (void)CHOOSE(unsigned short) : (void)CHOOSE(unsigned char);
    /* Looking for the number's end may meet that of the input. */
    if (__gillie_asks_for_end() && !__gillie_has_byte(feed))
        source->stream->at_end = 1;
    return 1;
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

/* The path on which the field is a number has been taken care of. */
static void rule_out_numbers(struct source *source) {
    int c = source->is_no_number ? peek(source) : END;
    __gillie_assume(!IS_DIGIT(c));
}

static int keep_digits(struct source *source, int base) {
    int any = 0;
    rule_out_numbers(source);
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
    if (letter == 'p' && keep_either(source, '(', '(')) {
        if (!keep_word(source, "nil") || !keep_either(source, ')', ')'))
            return MISMATCHED;
        if (target)
            *(void **)target = NULL;
        return MATCHED;
    }
    keep_either(source, '-', '+');
    if (base % 16 == 0 && (any = keep_either(source, '0', '0')))
        base = keep_either(source, 'x', 'X') || base == 16 ? 16 : 8;
    base = base ? base : 10;
    if (!(keep_digits(source, base) || any))
        return MISMATCHED;
    source->number[source->length] = 0;
    unsigned long long value = __gillie_parse_integer(source->number, NULL, base, letter == 'd' || letter == 'i',
                                                     size == 8 ? LLONG_MAX : LONG_MAX);
    if (target)
        __gillie_copy(target, &value, letter == 'p' ? sizeof(void *) : size);
    return MATCHED;
}

static int keep_float(struct source *source) {
    keep_either(source, '-', '+');
    rule_out_numbers(source);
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

static enum outcome scan_float(struct source *source, void *target, int modifier) {
    if (!keep_float(source))
        return MISMATCHED;
    __gillie_assume(!source->is_no_number);
    source->number[source->length] = 0;
    if (target)
        __gillie_parse_float(source->number, NULL, modifier == 'L' ? EXTENDED : modifier ? DOUBLE : SINGLE, target);
    return MATCHED;
}

static int is_in_set(int c, const struct field *field) {
    const unsigned char *at = (const unsigned char *)field->set, *end = (const unsigned char *)field->last;
    int negated = *at == '^', found = 0;
    for (at += negated; at != end; at++) {
        int low = at[0], high = low;
        if (at[1] == '-' && at + 2 != end && at[2] >= low)
            high = *(at += 2);
        found = found || BETWEEN(c, low, high);
    }
    return found != negated;
}

/* `%c`, `%s` and `%[`. */
static enum outcome scan_text(struct source *source, const struct field *field, char *target) {
    int letter = field->letter;
    size_t length = 0;
    for (int c; (c = peek(source)) != END; advance(source), length++) {
        if (letter == '[' ? !is_in_set(c, field) : letter == 's' && IS_SPACE(c))
            break;
        if (target)
            target[length] = (char)c;
    }
    if (length == 0)
        return MISMATCHED;
    if (target && letter != 'c')
        target[length++] = 0;
    if (target && source->text)
        __gillie_apart(target, length, source->text, source->consumed);
    return MATCHED;
}

static enum outcome scan_field(struct source *source, const struct field *field, void *target) {
    int letter = field->letter, modifier = field->modifier;
    size_t width = field->width, size = MODIFIED_SIZE(modifier);
    if (letter == 'n') {
        __gillie_copy(target, &source->consumed, size);
        return MATCHED;
    }
    if (letter != 'c' && letter != '[')
        skip_spaces(source);
    source->is_no_number = 0;
    if (choose_number(source, field, target))
        return MATCHED;
    if (peek(source) == END)
        return EXHAUSTED;
    source->width = width ? width : letter == 'c' ? 1 : LONG_MAX;
    source->length = 0;
    if (SCANS_INTEGER(letter) || letter == 'p')
        return scan_integer(source, letter, target, size);
    if (SCANS_FLOAT(letter))
        return scan_float(source, target, modifier);
    if (modifier)
        UNSUPPORTED("scanning into a wide string is not modelled");
    return scan_text(source, field, target);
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

/* Unlike glibc's other readers, these do not mark a stream that is for output as failed. */
static int begin_input(FILE *stream) {
    __gillie_need_state(stream);
    _Bool failed = stream->failed;
    int is_readable = __gillie_begin_input(stream);
    stream->failed = failed;
    return is_readable;
}

/* Whether a format may have `%n`, which shows how the input was spelled. */
static int counts(const char *format) {
    for (; *format; format++)
        if (*format == 'n')
            return 1;
    return 0;
}

static int scan(const char *text, FILE *stream, int reads_text, const char *at, va_list arguments) {
    const char *next = __gillie_use_up_list(arguments);
    if (reads_text)
        TOUCH(text);
    int is_modelled = __gillie_check_scan_format(at, next);
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(next);
    if (!is_modelled)
        UNSUPPORTED("this format has a conversion of POSIX or glibc that is not modelled");
    if (!reads_text && !begin_input(stream))
        return END;
    struct source source;
    source.text = text;
    source.stream = stream;
    source.consumed = 0;
    source.abridges = !reads_text && MAY_CHOOSE && __gillie_may_abridge() && !counts(at);
    int assigned = 0;
    enum outcome outcome = MATCHED;
    for (; outcome == MATCHED && *at; at++) {
        source.width = LONG_MAX;
        if (*at != '%' || *++at == '%') {
            outcome = scan_literal(&source, (unsigned char)*at);
            continue;
        }
        struct field field;
        __gillie_read_field(at, &field);
        void *target = NULL;
        if (!field.discards) {
            if (!(target = VALUE(void *, next)))
                __gillie_fail("null-dereference", "the place for a scanned value is null");
            next += HEADER + 8;
        }
        outcome = scan_field(&source, &field, target);
        assigned += outcome == MATCHED && !field.discards && field.letter != 'n';
        at = field.last;
    }
    return outcome == EXHAUSTED && assigned == 0 ? END : assigned;
}

/* The body of a variadic function that hands its arguments on. */
#define SCAN(text, stream, reads_text) \
    va_list arguments; \
    va_start(arguments, format); \
    return scan(text, stream, reads_text, format, arguments)

#define UNLESS_READ_FAILS(stream) \
    if (READ_FAILS(stream, FAILURE())) \
        return END

int scanf(const char *format, ...) { UNLESS_READ_FAILS(&__gillie_input); SCAN(NULL, &__gillie_input, 0); }
int fscanf(FILE *stream, const char *format, ...) { UNLESS_READ_FAILS(stream); SCAN(NULL, stream, 0); }
int sscanf(const char *text, const char *format, ...) { SCAN(text, NULL, 1); }

int vscanf(const char *format, va_list arguments) {
    UNLESS_READ_FAILS(&__gillie_input);
    return scan(NULL, &__gillie_input, 0, format, arguments);
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    UNLESS_READ_FAILS(stream);
    return scan(NULL, stream, 0, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) { return scan(text, NULL, 1, format, arguments); }
