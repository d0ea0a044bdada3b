/* Streams. Files live in memory, and none of the user's is ever changed.
 *
 * Only a run and a test keep their state. A proof knows standard output and standard error and takes
 * them to be open. In a scan nothing written is read back, so every stream is as good as those. */
#ifndef STREAM_H
#define STREAM_H 1

#include <gillie/library.h>

typedef struct _IO_FILE FILE;

/* What the next byte of a feed is known not to be. */
enum exclusion { NOTHING, DIGITS, SPACES };

/* The bytes that a source has yet to give. */
struct feed {
    int source;
    _Bool is_open, has_byte;
    unsigned char excluded;
};

/* A write that may have failed. It ends where the next starts. */
struct doubt {
    struct doubt *earlier;
    size_t start;
    int fails;
};

struct file {
    struct file *next;
    /* Null once it has been removed, and for a temporary file. */
    char *name;
    unsigned char *bytes;
    size_t size, capacity;
    /* The stream whose output a real library might still be holding back. */
    FILE *unflushed;
    /* What follows `bytes`. */
    struct feed feed;
    /* If it has only been appended to, the name under which the world has its start. */
    const char *tail_of;
    /* The latest first, and the stream that made them if that is still open. */
    struct doubt *doubts;
    FILE *doubter;
    /* Whether `bytes` lacks the text of some numbers that were read. */
    _Bool is_abridged;
    /* Whether its contents depend on when buffers were flushed. */
    _Bool muddled;
};

enum { MOST_PUSHED_BACK = 16, END = -1 };

/* What was last done with a stream. Only `WRITING` lets more output go unchecked. */
enum use { UNUSED, IDLE, READING, WRITING, WRITING_TO_BUFFER, CLOSED };

struct _IO_FILE {
    FILE *next;
    /* Null for a standard stream, unless it was reopened. */
    struct file *file;
    /* That of standard input. */
    struct feed feed;
    size_t position;
    /* What the program gave to `setvbuf`. Nothing is put there, but it must stay alive. */
    const char *buffer;
    int use, descriptor;
    _Bool readable, writable, appends, unbuffered, at_end, failed;
    /* Whether the program has only its descriptor. */
    _Bool is_bare;
    unsigned pushed_back;
    unsigned char pushback[MOST_PUSHED_BACK];
};

extern FILE __gillie_input, __gillie_output, __gillie_error;

/* The first of the streams that are not standard. */
extern FILE *__gillie_open_streams;

/* 1 or 2 for a standard output stream, else 0. It reads no memory. */
#define OUTPUT_NUMBER(stream) ((stream) == &__gillie_output ? 1 : (stream) == &__gillie_error ? 2 : 0)
#define IS_STANDARD(stream) (OUTPUT_NUMBER(stream) || (stream) == &__gillie_input)

#define MAY_FAIL __gillie_offers("failing-io")
#define OUTPUT_SUCCEEDS() (MAY_FAIL ? (void)0 : __gillie_assuming("output succeeds"))

/* Whether this call fails. Each function that can fail asks once, first of all, as its wrapper in a
 * reproducer does. */
#define FAILURE() (MAY_FAIL ? (int)__gillie_choose((_Bool)0, "%s fails") : 0)

/* These set `errno` and the stream's flag, and say whether the call must return at once. After a write
 * that goes on, the result must still depend on `fails`. */
#define OPEN_FAILS(fails) (MAY_FAIL && __gillie_open_fails(fails))
#define READ_FAILS(stream, fails) (MAY_FAIL && __gillie_read_fails(stream, fails))
#define WRITE_FAILS(stream, fails) (MAY_FAIL && __gillie_write_fails(stream, fails))

/* 0, or -1 with this `errno`. */
#define CALL_RESULT(fails, error) (MAY_FAIL ? __gillie_call_result(fails, error) : 0)

int __gillie_open_fails(int fails), __gillie_call_result(int fails, int error);
int __gillie_read_fails(FILE *stream, int fails), __gillie_write_fails(FILE *stream, int fails);

int __gillie_has_byte(struct feed *feed);

/* Only after `__gillie_has_byte`. */
unsigned char __gillie_take_byte(struct feed *feed);

/* The flags of `open`. */
enum { READ_ONLY, WRITE_ONLY, READ_WRITE, ACCESS, CREATES = 0100, EXCLUSIVE = 0200, TRUNCATES = 01000, APPENDS = 02000 };

/* These give null, and set `errno`, if there is no such file. */
struct file *__gillie_find_file(const char *name), *__gillie_open_file(const char *name, int flags);
struct file *__gillie_new_file(const char *name);

void __gillie_reserve(struct file *file, size_t size), __gillie_empty(struct file *file);

/* Whether the file has so many bytes. If so they are in `bytes`, and if not all that it has are. */
int __gillie_reaches(struct file *file, size_t size);

/* After this, `bytes` is the start of the file as it really is. */
void __gillie_make_exact(struct file *file);
size_t __gillie_size_of(struct file *file);

/* Null for a null file, and for a descriptor that is not open. */
FILE *__gillie_new_open_stream(struct file *file, int flags), *__gillie_stream_of(int descriptor);
void __gillie_close(FILE *stream);

/* As `fseek`, but it leaves the stream's other state alone. */
int __gillie_move_to(FILE *stream, long long offset, int origin);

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
