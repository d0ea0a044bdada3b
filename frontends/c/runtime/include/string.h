#ifndef _STRING_H
#define _STRING_H 1

#include <gillie/features.h>
#include <stddef.h>
#ifdef __GILLIE_MISC
#include <strings.h>
#endif

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
void *memchr(const void *, int, size_t);
size_t strlen(const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int);
char *strstr(const char *, const char *), *strpbrk(const char *, const char *);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
char *strtok(char *, const char *);
char *strerror(int);

#if defined __GILLIE_XOPEN || defined __GILLIE_POSIX_2008 || __STDC_VERSION__ > 201710L || \
    __STDC_WANT_LIB_EXT2__ - 0 > 0
void *memccpy(void *, const void *, int, size_t);
char *strdup(const char *), *strndup(const char *, size_t);
#endif

#ifdef __GILLIE_POSIX
char *strtok_r(char *, const char *, char **);
#endif

#ifdef __GILLIE_POSIX_2008
size_t strnlen(const char *, size_t);
char *stpcpy(char *, const char *), *stpncpy(char *, const char *, size_t);
char *strsignal(int);
#endif

#ifdef __GILLIE_MISC
void explicit_bzero(void *, size_t);
char *strsep(char **, const char *);
#endif

#ifdef _GNU_SOURCE
void *memmem(const void *, size_t, const void *, size_t);
void *mempcpy(void *, const void *, size_t);
void *memrchr(const void *, int, size_t), *rawmemchr(const void *, int);
char *strchrnul(const char *, int), *strcasestr(const char *, const char *);
char *strerror_r(int, char *, size_t);
int strverscmp(const char *, const char *);
#elif defined __GILLIE_POSIX
int strerror_r(int, char *, size_t);
#endif

#endif
