/* The `scanf` family. From a stream, the world chooses each value and where matching stops. What a
 * string holds is the program's own affair, so `sscanf` gives unknown values, on one path. */
#include "../language/arguments.h"
#include "../stdio/scan_format.h"
#include "world.h"
#include <stdarg.h>

static size_t size_of_number(const struct field *field) {
    int modifier = field->modifier;
    if (SCANS_FLOAT(field->letter))
        return modifier == 'L' ? sizeof(long double) : modifier ? sizeof(double) : sizeof(float);
    return field->letter == 'p' ? sizeof(void *) : MODIFIED_SIZE(modifier);
}

static int is_text_field(const struct field *field) {
    return field->letter == 's' || field->letter == 'c' || field->letter == '[';
}

/* A width limits the digits, of which a sign takes one. A narrow field gives only what surely fits. */
static void take_integer(const struct field *field, void *target) {
    long long most = 1;
    for (size_t digits = 0; digits < field->width && digits < 18; digits++)
        most *= field->letter == 'o' ? 8 : 10;
    size_t size = size_of_number(field);
    long long value = size == 1   ? __gillie_choose((signed char)0, "the number read")
                 : size == 2 ? __gillie_choose((short)0, "the number read")
                 : size == 4 ? __gillie_choose(0, "the number read")
                             : __gillie_choose(0LL, "the number read");
    if (field->width)
        within(value, 1 - (most + 9) / 10, most - 1);
    if (size == 1)
        *(signed char *)target = (signed char)value;
    else if (size == 2)
        *(short *)target = (short)value;
    else if (size == 4)
        *(int *)target = (int)value;
    else
        *(long long *)target = value;
}

static void take_field(const struct field *field, void *target) {
    int letter = field->letter;
    size_t width = field->width, unit = field->modifier ? sizeof(int) : 1;
    if (SCANS_INTEGER(letter)) {
        take_integer(field, target);
    } else if (!is_text_field(field)) {
        set_unknown(target, size_of_number(field));
    } else if (letter == 'c' && unit == 1 && width <= 1) {
        *(char *)target = __gillie_choose((char)0, "the character read");
    } else if (letter == 'c') {
        set_unknown(target, GREATEST(width, 1) * unit);
    } else {
        size_t length = CHOSEN(int, "the length of the word", 1, width ? (long)width : LARGEST_TRANSFER);
        if (letter == 's' && unit == 1)
            __gillie_take_input(target, length, NO_SPACE);
        else
            set_unknown(target, length * unit);
        __gillie_fill((char *)target + length * unit, 0, unit);
    }
}

static int scan_fields(const char *at, va_list arguments, int is_input) {
    if (!__gillie_check_scan_format(at, __gillie_peek_list(arguments))) {
        KEPT(__gillie_use_up_list(arguments));
        return (int)UNKNOWN(-1, INT_MAX);
    }
    int assigned = 0;
    for (; *at; at++) {
        if (*at != '%' || *++at == '%')
            continue;
        struct field field;
        __gillie_read_field(at, &field);
        at = field.last;
        if (field.discards)
            continue;
        void *target = va_arg(arguments, void *);
        if (field.letter == 'n' || !is_input) {
            is_text_field(&field) ? (TOUCH(target), KEPT(target)) : set_unknown(target, size_of_number(&field));
        } else if (__gillie_choose((_Bool)0, "the input does not match")) {
            /* Only the end of the input stops a first `%s` or `%c`. */
            int may_differ = field.letter != 's' && field.letter != 'c';
            return assigned ? assigned : CHOSEN(int, "the number of fields", -1, may_differ - 1);
        } else {
            take_field(&field, target);
        }
        assigned += field.letter != 'n';
    }
    return is_input && assigned ? assigned : (int)UNKNOWN(-1, assigned);
}

#define SCAN_ARGUMENTS(is_input) \
    va_list arguments; \
    va_start(arguments, format); \
    return scan_fields(format, arguments, is_input)

int WORLD(scanf)(const char *format, ...) { SCAN_ARGUMENTS(1); }
int WORLD(fscanf)(FILE *stream, const char *format, ...) { __gillie_use_stream(stream); SCAN_ARGUMENTS(1); }
int WORLD(sscanf)(const char *text, const char *format, ...) { TOUCH(text); SCAN_ARGUMENTS(0); }
