#include "classes.h"

/* ISO C allows an `unsigned char` or EOF. glibc's tables also cover a negative `char`. */
#define LOOK_UP(c, value) \
    if (!BETWEEN(c, -128, 255)) \
        UNDEFINED("a function of <ctype.h> is given a number that is no character and not EOF"); \
    return value

/* Its tables of cases take a negative `char` for the unsigned one. */
#define UNSIGNED(c) ((c) < -1 ? (c) + 256 : (c))

int isalnum(int c) { LOOK_UP(c, ALNUM(c)); }
int isalpha(int c) { LOOK_UP(c, ALPHA(c)); }
int isblank(int c) { LOOK_UP(c, BLANK(c)); }
int iscntrl(int c) { LOOK_UP(c, CNTRL(c)); }
int isdigit(int c) { LOOK_UP(c, DIGIT(c)); }
int isgraph(int c) { LOOK_UP(c, GRAPH(c)); }
int islower(int c) { LOOK_UP(c, LOWER(c)); }
int isprint(int c) { LOOK_UP(c, PRINT(c)); }
int ispunct(int c) { LOOK_UP(c, PUNCT(c)); }
int isspace(int c) { LOOK_UP(c, SPACE(c)); }
int isupper(int c) { LOOK_UP(c, UPPER(c)); }
int isxdigit(int c) { LOOK_UP(c, XDIGIT(c)); }
int tolower(int c) { LOOK_UP(c, UNSIGNED(c) + 32 * IS_UPPER(c)); }
int toupper(int c) { LOOK_UP(c, UNSIGNED(c) - 32 * IS_LOWER(c)); }
int isascii(int c) { return BETWEEN(c, 0, 127); }
int toascii(int c) { return c & 127; }
