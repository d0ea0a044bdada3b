#ifndef _STDIO_H
#define _STDIO_H 1

#include <gillie/features.h>
#include <stdarg.h>
#include <stddef.h>

typedef struct _IO_FILE FILE;
typedef struct { long __position; int __state[2]; } fpos_t;

#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 238328
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

/* Constant, so that printing needs no permission in a proof and no guess in a scan. */
extern FILE *const stdin, *const stdout, *const stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

int printf(const char *, ...), vprintf(const char *, va_list);
int fprintf(FILE *, const char *, ...), vfprintf(FILE *, const char *, va_list);
int sprintf(char *, const char *, ...), vsprintf(char *, const char *, va_list);
int snprintf(char *, size_t, const char *, ...), vsnprintf(char *, size_t, const char *, va_list);
int scanf(const char *, ...), vscanf(const char *, va_list);
int fscanf(FILE *, const char *, ...), vfscanf(FILE *, const char *, va_list);
int sscanf(const char *, const char *, ...), vsscanf(const char *, const char *, va_list);

int putchar(int), putc(int, FILE *), fputc(int, FILE *);
int puts(const char *), fputs(const char *, FILE *);
int getchar(void), getc(FILE *), fgetc(FILE *), ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *);

FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *);
FILE *tmpfile(void);
int fclose(FILE *), fflush(FILE *), feof(FILE *), ferror(FILE *);
int fseek(FILE *, long, int);
long ftell(FILE *);
int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
void rewind(FILE *), clearerr(FILE *), setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);
int remove(const char *), rename(const char *, const char *);
char *tmpnam(char *);

#if defined __GILLIE_POSIX || defined _LARGEFILE_SOURCE || __STDC_WANT_LIB_EXT2__ - 0 > 0
FILE *fdopen(int, const char *), *popen(const char *, const char *);
int pclose(FILE *), fileno(FILE *), fseeko(FILE *, long, int);
long ftello(FILE *);
int getc_unlocked(FILE *), getchar_unlocked(void), putc_unlocked(int, FILE *);
void flockfile(FILE *), funlockfile(FILE *);
#endif

#if defined __GILLIE_XOPEN || _POSIX_C_SOURCE - 0 >= 200112L
typedef __PTRDIFF_TYPE__ ssize_t;
#if defined __i386__ && _FILE_OFFSET_BITS == 64
typedef long long off_t;
#else
typedef long off_t;
#endif
#define P_tmpdir "/tmp"
#endif

#if defined __GILLIE_POSIX_2008 || __STDC_WANT_LIB_EXT2__ - 0 > 0
int dprintf(int, const char *, ...), vdprintf(int, const char *, va_list);
long getline(char **, size_t *, FILE *), getdelim(char **, size_t *, int, FILE *);
FILE *fmemopen(void *, size_t, const char *), *open_memstream(char **, size_t *);
#endif

#ifdef __GILLIE_MISC
void setlinebuf(FILE *);
#endif

#ifdef _GNU_SOURCE
int asprintf(char **, const char *, ...), vasprintf(char **, const char *, va_list);
#endif

#endif
