/* The classes of the "C" locale. Each gives the bit that glibc has for it, or 0. */
#ifndef CLASSES_H
#define CLASSES_H 1

#include <gillie/library.h>

#define IS_ALPHA(c) (IS_UPPER(c) || IS_LOWER(c))

#define ALNUM(c) (IS_ALPHA(c) || IS_DIGIT(c) ? 8 : 0)
#define ALPHA(c) (IS_ALPHA(c) ? 1024 : 0)
#define BLANK(c) ((c) == ' ' || (c) == '\t' ? 1 : 0)
#define CNTRL(c) (BETWEEN(c, 0, 31) || (c) == 127 ? 2 : 0)
#define DIGIT(c) (IS_DIGIT(c) ? 2048 : 0)
#define GRAPH(c) (BETWEEN(c, '!', '~') ? 32768 : 0)
#define LOWER(c) (IS_LOWER(c) ? 512 : 0)
#define PRINT(c) (BETWEEN(c, ' ', '~') ? 16384 : 0)
#define PUNCT(c) (BETWEEN(c, '!', '~') && !IS_ALPHA(c) && !IS_DIGIT(c) ? 4 : 0)
#define SPACE(c) (IS_SPACE(c) ? 8192 : 0)
#define UPPER(c) (IS_UPPER(c) ? 256 : 0)
#define XDIGIT(c) (IS_DIGIT(c) || BETWEEN(c, 'a', 'f') || BETWEEN(c, 'A', 'F') ? 4096 : 0)

#endif
