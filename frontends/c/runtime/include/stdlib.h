#ifndef _STDLIB_H
#define _STDLIB_H 1

#include <gillie/features.h>
#include <stddef.h>
#ifdef __GILLIE_MISC
#include <alloca.h>
#endif

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX ((size_t)1)

typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;

void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t);
void *aligned_alloc(size_t, size_t);
void free(void *);

_Noreturn void abort(void), exit(int), _Exit(int), quick_exit(int);
int atexit(void (*)(void)), at_quick_exit(void (*)(void));
char *getenv(const char *);
int system(const char *);

int atoi(const char *);
long atol(const char *), strtol(const char *, char **, int);
long long atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
float strtof(const char *, char **);
double atof(const char *), strtod(const char *, char **);
long double strtold(const char *, char **);

void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);

int rand(void);
void srand(unsigned);

int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);

#ifdef __GILLIE_POSIX
int posix_memalign(void **, size_t, size_t), rand_r(unsigned *);
int setenv(const char *, const char *, int), unsetenv(const char *), mkstemp(char *);
char *mkdtemp(char *);
#endif

#ifdef __GILLIE_XOPEN
char *realpath(const char *, char *);
int putenv(char *);
long random(void), lrand48(void), mrand48(void);
double drand48(void);
void srandom(unsigned), srand48(long);
#endif

#ifdef __GILLIE_MISC
void *reallocarray(void *, size_t, size_t);
#endif

#ifdef _GNU_SOURCE
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
char *secure_getenv(const char *);
#endif

/* Programs count on these too, since other versions of this header bring them along. */
#ifdef __GILLIE_XOPEN
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t, pid_t;
typedef __INT64_TYPE__ int64_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long time_t;
#if defined __i386__ && _FILE_OFFSET_BITS == 64
typedef long long off_t;
#else
typedef long off_t;
#endif
typedef unsigned mode_t, uid_t, gid_t;
typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong;
typedef __UINT64_TYPE__ u_int64_t;
#endif

#ifdef __GILLIE_MISC
#define SIZE_MAX __SIZE_MAX__
#define __LITTLE_ENDIAN 1234
#define __BIG_ENDIAN 4321
#define __BYTE_ORDER __LITTLE_ENDIAN
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define BYTE_ORDER __BYTE_ORDER
#endif

#if defined __GILLIE_XOPEN || defined __GILLIE_POSIX_2008
#define WEXITSTATUS(status) (((status) & 0xff00) >> 8)
#define WIFEXITED(status) (((status) & 0x7f) == 0)
#endif

#endif
