/* Streams. Files live in memory, and none of the user's is ever opened. */
#ifndef STREAM_H
#define STREAM_H 1

#include <gillie/library.h>

typedef struct _IO_FILE FILE;

struct file {
    struct file *next;
    /* Null once it has been removed, and for a temporary file. */
    char *name;
    unsigned char *bytes;
    size_t size, capacity;
    /* Whether it was opened to append, and so may begin with bytes that we never saw. */
    _Bool partly_known;
};

enum { MOST_PUSHED_BACK = 16, END = -1 };

struct _IO_FILE {
    FILE *next;
    /* Null for a standard stream. */
    struct file *file;
    size_t position;
    _Bool readable, writable, appends, at_end, failed;
    unsigned pushed_back;
    unsigned char pushback[MOST_PUSHED_BACK];
};

extern FILE __gillie_input, __gillie_output, __gillie_error;

/* 1 or 2 for a standard output stream, else 0. It reads no memory. In a scan nothing written is
 * read back, so every stream is as good as standard output. */
#define OUTPUT_NUMBER(stream) \
    (IN_SCAN ? 1 : (stream) == &__gillie_output ? 1 : (stream) == &__gillie_error ? 2 : 0)

/* Says whether the bytes were written. */
int __gillie_put(FILE *stream, const void *bytes, size_t size);

int __gillie_get(FILE *stream);
int __gillie_unget(int c, FILE *stream);

#endif
