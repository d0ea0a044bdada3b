/* In the "C" locale only ASCII characters belong to any class. */
#include "../string/classes.h"

typedef unsigned wint_t;

int iswalnum(wint_t c) { return ALNUM(c); }
int iswalpha(wint_t c) { return ALPHA(c); }
int iswblank(wint_t c) { return BLANK(c); }
int iswcntrl(wint_t c) { return CNTRL(c); }
int iswdigit(wint_t c) { return IS_DIGIT(c); }
int iswgraph(wint_t c) { return GRAPH(c); }
int iswlower(wint_t c) { return LOWER(c); }
int iswprint(wint_t c) { return PRINT(c); }
int iswpunct(wint_t c) { return PUNCT(c); }
int iswspace(wint_t c) { return SPACE(c); }
int iswupper(wint_t c) { return UPPER(c); }
int iswxdigit(wint_t c) { return XDIGIT(c); }
wint_t towlower(wint_t c) { return TO_LOWER(c); }
wint_t towupper(wint_t c) { return TO_UPPER(c); }
