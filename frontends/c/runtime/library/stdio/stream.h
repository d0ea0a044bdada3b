/* Streams. Files live in memory, and none of the user's is ever opened.
 *
 * Only a run and a test keep their state. A proof knows standard output and standard error and takes
 * them to be open. In a scan nothing written is read back, so every stream is as good as those. */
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
    /* The stream whose output a real library might still be holding back. */
    FILE *unflushed;
    /* Whether it was opened to append, and so may begin with bytes that we never saw. */
    _Bool partly_known;
    /* Whether its contents depend on when buffers were flushed. */
    _Bool muddled;
};

enum { MOST_PUSHED_BACK = 16, END = -1 };

/* What was last done with a stream. Only `WRITING` lets more output go unchecked. */
enum use { UNUSED, IDLE, READING, WRITING, WRITING_TO_BUFFER, CLOSED };

struct _IO_FILE {
    FILE *next;
    /* Null for a standard stream. */
    struct file *file;
    size_t position;
    /* What the program gave to `setvbuf`. Nothing is put there, but it must stay alive. */
    const char *buffer;
    int use;
    _Bool readable, writable, appends, unbuffered, at_end, failed;
    unsigned pushed_back;
    unsigned char pushback[MOST_PUSHED_BACK];
};

extern FILE __gillie_input, __gillie_output, __gillie_error;

/* The first of the streams that are not standard. */
extern FILE *__gillie_open_streams;

/* 1 or 2 for a standard output stream, else 0. It reads no memory. */
#define OUTPUT_NUMBER(stream) ((stream) == &__gillie_output ? 1 : (stream) == &__gillie_error ? 2 : 0)
#define IS_STANDARD(stream) (OUTPUT_NUMBER(stream) || (stream) == &__gillie_input)

#define OUTPUT_SUCCEEDS() __gillie_assuming("output succeeds")

/* Faults unless a stream may be used. It answers whether its state is kept. */
int __gillie_check_stream(FILE *stream);

/* As that, for what a proof cannot follow on any stream. It is not for a scan. */
void __gillie_need_state(FILE *stream);

enum { REFUSED = -1, TO_FILE };

/* Every call that writes begins with this. It gives a descriptor for `__gillie_write`, or the above. */
int __gillie_begin_output(FILE *stream);

/* Says whether a stream can be read. It is not for a scan. */
int __gillie_begin_input(FILE *stream);

/* After this a stream may be read or written. */
void __gillie_settle(FILE *stream);

/* Writes to what `__gillie_begin_output` gave. */
void __gillie_send(int descriptor, FILE *stream, const void *bytes, size_t size);

/* Says whether the bytes were written. */
int __gillie_put(FILE *stream, const void *bytes, size_t size);

int __gillie_get(FILE *stream);
int __gillie_unget(int c, FILE *stream);

#endif
