#include "../language/arguments.h"
#include "scan_format.h"

#define WRONG(conversion, wanted) \
    UNDEFINED("the format has " conversion ", which needs a pointer to " wanted ", and its argument has another type")

void __gillie_read_field(const char *at, struct field *field) {
    field->discards = *at == '*';
    at += field->discards;
    const char *digits = at;
    size_t width = 0;
    int c = *at, modifier = 0;
    for (; IS_DIGIT(c); c = *++at)
        width = LEAST(width * 10 + (size_t)(c - '0'), INT_MAX);
    if (width == 0 && at != digits)
        UNDEFINED("the format has a width of 0, which is undefined for scanning");
    if (IS_MODIFIER(c)) {
        modifier = c;
        c = *++at;
        if (IS_DOUBLED(modifier, c)) {
            modifier = TO_UPPER(c);
            c = *++at;
        }
    }
    field->width = width;
    field->modifier = modifier == 'q' ? 'L' : modifier;
    field->letter = c;
    if (c == '[') {
        field->set = ++at;
        at += *at == '^';
        for (at += *at == ']'; *at != ']'; at++)
            if (*at == 0)
                UNDEFINED("the format has a `%[` with no `]`");
    }
    field->last = at;
}

/* The tag that a conversion's argument must have. */
static int wanted_by(const struct field *field) {
    int letter = field->letter, modifier = field->modifier;
    if (letter == 'n' && (field->discards || field->width))
        UNDEFINED("the format has a `*` or a width on `%n`, where it is undefined");
    if (SCANS_INTEGER(letter) || letter == 'n')
        return TO_INTEGER(MODIFIED_SIZE(modifier));
    if (SCANS_FLOAT(letter) && (!modifier || modifier == 'l' || modifier == 'L'))
        return modifier == 'L' ? TO_LONG_DOUBLE : modifier ? TO_DOUBLE : TO_FLOAT;
    if ((letter == 's' || letter == 'c' || letter == '[') && (!modifier || modifier == 'l'))
        return modifier ? TO_INT : TO_CHAR;
    if (letter != 'p' || modifier)
        UNDEFINED("the format has a `%` that starts no conversion of `scanf`");
    return TO_POINTER;
}

static void refuse_argument(int tag, int wanted) {
    if (tag == NO_ARGUMENT)
        __gillie_fail("out-of-bounds", "the format needs more arguments than the call has");
    switch (wanted) {
    case TO_CHAR: WRONG("a conversion such as `%s`, `%c` or `%hhd`", "`char`");
    case TO_SHORT: WRONG("a conversion such as `%hd`", "`short`");
    case TO_INT: WRONG("a conversion such as `%d`", "`int`");
    case TO_LONG: WRONG("a conversion such as `%ld` or `%zu`", "an integer of 64 bits");
    case TO_FLOAT: WRONG("a conversion such as `%f`", "`float`");
    case TO_DOUBLE: WRONG("a conversion such as `%lf`", "`double`");
    case TO_LONG_DOUBLE: WRONG("a conversion such as `%Lf`", "`long double`");
    default: WRONG("`%p`", "a pointer");
    }
}

int __gillie_check_scan_format(const char *at, const char *arguments) {
    if (MAY_APPROXIMATE && !__gillie_is_concrete(*at))
        return 0;
    for (; *at; at++) {
        if (*at != '%' || *++at == '%')
            continue;
        struct field field;
        __gillie_read_field(at, &field);
        int c = field.letter;
        if (c == '$' || c == 'm' || c == '\'' || c == 'I' || c == 'C' || c == 'S')
            return 0;
        int wanted = wanted_by(&field);
        if (!field.discards) {
            int tag = TAG(arguments);
            if (tag != wanted && tag != TO_VOID)
                refuse_argument(tag, wanted);
            arguments += HEADER + 8;
        }
        at = field.last;
    }
    return 1;
}
