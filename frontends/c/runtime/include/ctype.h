#ifndef _CTYPE_H
#define _CTYPE_H 1

#include <gillie/features.h>

int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int);
int islower(int), isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int);
int tolower(int), toupper(int);

#ifdef __GILLIE_XOPEN
int isascii(int), toascii(int);

#define _tolower(c) tolower(c)
#define _toupper(c) toupper(c)
#endif

#endif
