#include <gillie/library.h>

#define IS_ALPHA(c) (IS_UPPER(c) || IS_LOWER(c))

int isalnum(int c) { return IS_ALPHA(c) || IS_DIGIT(c); }
int isalpha(int c) { return IS_ALPHA(c); }
int isascii(int c) { return BETWEEN(c, 0, 127); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return BETWEEN(c, 0, 31) || c == 127; }
int isdigit(int c) { return IS_DIGIT(c); }
int isgraph(int c) { return BETWEEN(c, '!', '~'); }
int islower(int c) { return IS_LOWER(c); }
int isprint(int c) { return BETWEEN(c, ' ', '~'); }
int ispunct(int c) { return BETWEEN(c, '!', '~') && !IS_ALPHA(c) && !IS_DIGIT(c); }
int isspace(int c) { return IS_SPACE(c); }
int isupper(int c) { return IS_UPPER(c); }
int isxdigit(int c) { return IS_DIGIT(c) || BETWEEN(c, 'a', 'f') || BETWEEN(c, 'A', 'F'); }
int toascii(int c) { return c & 127; }
int tolower(int c) { return TO_LOWER(c); }
int toupper(int c) { return TO_UPPER(c); }
