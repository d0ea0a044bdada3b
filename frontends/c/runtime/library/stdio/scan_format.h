/* The formats of the `scanf` family. */
#ifndef SCAN_FORMAT_H
#define SCAN_FORMAT_H 1

#include "modifiers.h"
#include <gillie/library.h>

struct field {
    int discards, modifier, letter;
    /* 0 if none is given. */
    size_t width;
    /* What follows the `[` of a set, and the last character of the conversion. */
    const char *set, *last;
};

#define SCANS_INTEGER(c) ((c) == 'd' || (c) == 'i' || (c) == 'u' || (c) == 'o' || (c) == 'x' || (c) == 'X')
#define SCANS_FLOAT(c) (TO_LOWER(c) == 'a' || BETWEEN(TO_LOWER(c), 'e', 'g'))

/* Reads the conversion that follows a `%`. */
void __gillie_read_field(const char *at, struct field *field);

/* Faults where a format, or the arguments from this header on, are not as C11 7.21.6.2 asks. It gives up,
 * and returns 0, at an extension of POSIX or glibc and at what a scan does not know. */
int __gillie_check_scan_format(const char *format, const char *arguments);

#endif
