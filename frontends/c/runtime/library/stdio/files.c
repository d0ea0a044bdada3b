/* Opening and closing streams. */
#include "stream.h"
#include <errno.h>

/* A stream does not start its block, so to `free` one is a fault. */
enum { MARGIN = 16, FIRST_DESCRIPTOR = 3 };

FILE *__gillie_stream_of(int descriptor) {
    FILE *stream = descriptor == 0 ? &__gillie_input : descriptor == 1 ? &__gillie_output : &__gillie_error;
    if (!BETWEEN(descriptor, 0, 2))
        for (stream = __gillie_open_streams; stream && stream->descriptor != descriptor;)
            stream = stream->next;
    return stream && stream->use != CLOSED ? stream : NULL;
}

static void attach(FILE *stream, struct file *file, int flags) {
    if (!MAY_FAIL)
        __gillie_assuming("opening a file succeeds");
    stream->file = file;
    stream->readable = (flags & ACCESS) != WRITE_ONLY;
    stream->writable = (flags & ACCESS) != READ_ONLY;
    stream->appends = (flags & APPENDS) != 0;
    stream->position = stream->appends && !stream->readable ? file->size : 0;
}

FILE *__gillie_new_open_stream(struct file *file, int flags) {
    if (!file)
        return NULL;
    int descriptor = FIRST_DESCRIPTOR;
    while (__gillie_stream_of(descriptor))
        descriptor++;
    FILE *stream = (FILE *)((char *)__gillie_allocate(MARGIN + sizeof *stream, 16) + MARGIN);
    *stream = (FILE){.next = __gillie_open_streams, .descriptor = descriptor};
    attach(stream, file, flags);
    return __gillie_open_streams = stream;
}

static FILE *refuse(int error) {
    errno = error;
    return NULL;
}

#define IS_PURPOSE(c) ((c) == 'r' || (c) == 'w' || (c) == 'a')

static int flags_of(const char *mode) {
    int purpose = mode[0], updates = 0, flags = 0;
    if (!IS_PURPOSE(purpose))
        UNDEFINED("the mode of `fopen` must start with `r`, `w` or `a`");
    for (int c = *++mode; c != 0 && c != ','; c = *++mode) {
        if (IS_PURPOSE(c))
            UNDEFINED("the mode of `fopen` may have only one of `r`, `w` and `a`; `r+` reads and writes");
        updates |= c == '+';
        flags |= c == 'x' ? EXCLUSIVE : 0;
    }
    flags |= purpose == 'w' ? CREATES | TRUNCATES : purpose == 'a' ? CREATES | APPENDS : 0;
    return flags | (updates ? READ_WRITE : purpose == 'r' ? READ_ONLY : WRITE_ONLY);
}

static FILE *open_named(const char *name, const char *mode, int fails) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    int flags = flags_of(mode);
    if (__gillie_length(name) > 0 && __gillie_allocation_fails())
        return refuse(ENOMEM);
    return OPEN_FAILS(fails) ? NULL : __gillie_new_open_stream(__gillie_open_file(name, flags), flags);
}

FILE *fopen(const char *name, const char *mode) { return open_named(name, mode, FAILURE()); }
FILE *fopen64(const char *name, const char *mode) { return open_named(name, mode, FAILURE()); }

FILE *tmpfile(void) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof knows no files");
    if (OPEN_FAILS(FAILURE()))
        return NULL;
    return __gillie_allocation_fails() ? refuse(ENOMEM) : __gillie_new_open_stream(__gillie_new_file(NULL), READ_WRITE);
}

static void detach(FILE *stream) {
    __gillie_settle(stream);
    if (stream->file && stream->file->doubter == stream)
        stream->file->doubter = NULL;
    stream->use = CLOSED;
}

FILE *freopen(const char *name, const char *mode, FILE *stream) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    int fails = FAILURE(), flags = flags_of(mode);
    __gillie_need_state(stream);
    if (!name)
        UNSUPPORTED("changing the mode of an open stream is not modelled");
    detach(stream);
    struct file *file = OPEN_FAILS(fails) ? NULL : __gillie_open_file(name, flags);
    if (!file)
        return NULL;
    *stream = (FILE){.next = stream->next, .descriptor = stream->descriptor};
    attach(stream, file, flags);
    return stream;
}

FILE *fdopen(int descriptor, const char *mode) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    int flags = flags_of(mode), reads = (flags & ACCESS) != WRITE_ONLY, writes = (flags & ACCESS) != READ_ONLY;
    FILE *stream = STATE_IS_HIDDEN ? &__gillie_input : __gillie_stream_of(descriptor);
    if (!stream)
        return refuse(EBADF);
    if (IS_STANDARD(stream) || !stream->is_bare)
        UNSUPPORTED("a second stream on one descriptor is not modelled");
    if (reads > stream->readable || writes > stream->writable)
        return refuse(EINVAL);
    stream->readable = reads;
    stream->writable = writes;
    stream->appends |= (flags & APPENDS) != 0;
    stream->is_bare = 0;
    return stream;
}

void __gillie_close(FILE *stream) {
    detach(stream);
    if (IS_STANDARD(stream))
        return;
    FILE *next = stream->next, **link = &__gillie_open_streams;
    while (*link && *link != stream)
        link = &(*link)->next;
    if (*link)
        *link = next;
    __gillie_free((char *)stream - MARGIN);
}

int fclose(FILE *stream) {
    int fails = FAILURE();
    OUTPUT_SUCCEEDS();
    if (!__gillie_check_stream(stream)) {
        if (STATE_IS_HIDDEN)
            __gillie_assuming("a standard stream is not used after it is closed");
        return 0;
    }
    __gillie_close(stream);
    return CALL_RESULT(fails, EIO);
}
