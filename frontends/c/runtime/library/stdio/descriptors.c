/* Descriptors. One that `open` made is a stream that the program has no pointer to. */
#include "../input/sources.h"
#include "format.h"
#include <errno.h>

enum { FOLDER = 0200000, MAY_EXECUTE = 1, REGULAR = 0100644, BLOCK = 4096, SECTOR = 512 };

static int refuse(int error) {
    errno = error;
    return -1;
}

/* Null if the descriptor is not open. */
static FILE *stream_of(int descriptor) {
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof knows only the descriptors of standard output and standard error");
    FILE *stream = __gillie_stream_of(descriptor);
    if (stream && stream->file && (stream->use == READING || stream->file->unflushed || stream->file->muddled))
        UNSUPPORTED("what this does depends on what a stream on the same file has buffered");
    return stream;
}

static int open_named(const char *name, int flags, int fails) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    TOUCH(name);
    if (flags & FOLDER)
        UNSUPPORTED("folders are not modelled");
    FILE *stream = OPEN_FAILS(fails) ? NULL : __gillie_new_open_stream(__gillie_open_file(name, flags), flags);
    if (!stream)
        return -1;
    stream->is_bare = 1;
    /* Unlike `fopen`, this goes to the end only when it writes. */
    stream->position = 0;
    return stream->descriptor;
}

int open(const char *name, int flags, ...) { return open_named(name, flags, FAILURE()); }
int open64(const char *name, int flags, ...) { return open_named(name, flags, FAILURE()); }
int creat(const char *name, unsigned mode) { return open_named(name, WRITE_ONLY | CREATES | TRUNCATES, FAILURE()); }

int close(int descriptor) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    int fails = FAILURE();
    FILE *stream = stream_of(descriptor);
    if (!stream)
        return refuse(EBADF);
    if (!stream->is_bare && !IS_STANDARD(stream))
        UNSUPPORTED("closing the descriptor of an open stream is not modelled");
    OUTPUT_SUCCEEDS();
    __gillie_close(stream);
    return CALL_RESULT(fails, EIO);
}

/* What `__gillie_send` takes for a descriptor, and its stream. */
static int begin_output(int descriptor, FILE **stream) {
    if (STATE_IS_HIDDEN && BETWEEN(descriptor, 1, 2))
        return descriptor;
    *stream = stream_of(descriptor);
    if (!*stream || !(*stream)->writable)
        return refuse(EBADF);
    return (*stream)->file ? TO_FILE : descriptor;
}

long write(int descriptor, const void *bytes, size_t size) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(NULL);
    FILE *stream = NULL;
    int fails = FAILURE(), target = begin_output(descriptor, &stream);
    if (target == REFUSED || WRITE_FAILS(stream, fails))
        return -1;
    __gillie_send(target, stream, bytes, size);
    return fails ? -1 : (long)size;
}

long read(int descriptor, void *bytes, size_t size) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(bytes);
    int fails = FAILURE();
    FILE *stream = stream_of(descriptor);
    if (!stream || !stream->readable)
        return refuse(EBADF);
    if (fails)
        return refuse(EIO);
    size_t done = 0, position = stream->position;
    struct file *file = stream->file;
    if (file) {
        __gillie_make_exact(file);
        __gillie_reaches(file, position + LEAST(size, LONG_MAX));
        if (position < file->size)
            __gillie_copy(bytes, file->bytes + position, done = LEAST(size, file->size - position));
        stream->position += done;
        return (long)done;
    }
    if (stream->use == READING && MAY_CHOOSE)
        UNSUPPORTED("what this reads depends on what `stdin` has buffered");
    __gillie_assuming("a `read` gives all that is there, up to its size");
    for (; done < size && __gillie_has_byte(&stream->feed); done++)
        ((unsigned char *)bytes)[done] = __gillie_take_byte(&stream->feed);
    return (long)done;
}

int isatty(int descriptor) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    __gillie_assuming("no stream is a terminal");
    errno = STATE_IS_HIDDEN || __gillie_stream_of(descriptor) ? ENOTTY : EBADF;
    return 0;
}

static long long seek(int descriptor, long long offset, int origin) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(NULL);
    FILE *stream = stream_of(descriptor);
    if (!stream)
        return refuse(EBADF);
    return __gillie_move_to(stream, offset, origin) ? -1 : (long long)stream->position;
}

long lseek(int descriptor, long offset, int origin) { return (long)seek(descriptor, offset, origin); }
long long lseek64(int descriptor, long long offset, int origin) { return seek(descriptor, offset, origin); }

static int print(int descriptor, const char *format, va_list arguments, int fails) {
    const char *next = __gillie_use_up_list(arguments);
    if (WORLD_ANSWERS)
        return __gillie_print(1, NULL, format, next);
    FILE *stream = NULL;
    int target = begin_output(descriptor, &stream);
    if (target == REFUSED || WRITE_FAILS(stream, fails))
        return -1;
    int count = __gillie_print(target, stream, format, next);
    return fails ? -1 : count;
}

int vdprintf(int descriptor, const char *format, va_list arguments) {
    return print(descriptor, format, arguments, FAILURE());
}

int dprintf(int descriptor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    return print(descriptor, format, arguments, FAILURE());
}

/* The file that a program asks about. */
static struct file *look_up(const char *name, int fails) {
    TOUCH(name);
    if (!MAY_FAIL)
        __gillie_assuming("a file that is looked for is there");
    return OPEN_FAILS(fails) ? NULL : __gillie_find_file(name);
}

int access(const char *name, int mode) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    if (mode & MAY_EXECUTE)
        UNSUPPORTED("whether a file may be executed is not modelled");
    return look_up(name, FAILURE()) ? 0 : -1;
}

struct status {
#ifdef __i386__
    unsigned long before[4];
    unsigned mode, links, between[5];
    long size, block_size, blocks, rest[8];
#else
    unsigned long device, inode, links;
    unsigned mode, between[5];
    long size, block_size, blocks, rest[9];
#endif
};

static int describe(struct file *file, struct status *status) {
    if (!file)
        return -1;
    if (file->unflushed || file->muddled)
        UNSUPPORTED("the size of this file depends on when a stream's output was flushed");
    __gillie_assuming("a file is a regular one, and nothing depends on its owner, mode or times");
    long size = (long)__gillie_size_of(file);
    *status = (struct status){.mode = REGULAR, .links = 1, .size = size, .block_size = BLOCK};
    status->blocks = (size + BLOCK - 1) / BLOCK * (BLOCK / SECTOR);
    return 0;
}

int stat(const char *name, struct status *status) {
    return WORLD_ANSWERS ? (int)__gillie_unknown_number(status) : describe(look_up(name, FAILURE()), status);
}

int fstat(int descriptor, struct status *status) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(status);
    FILE *stream = STATE_IS_HIDDEN ? stream_of(descriptor) : __gillie_stream_of(descriptor);
    if (stream && !stream->file)
        UNSUPPORTED("what kind of file a standard stream is, is not modelled");
    return stream ? describe(stream->file, status) : refuse(EBADF);
}
