/* The rules on the order in which a stream may be used (C11 7.21.3, 7.21.5). */
#include "stream.h"

extern int errno;

enum { BAD_DESCRIPTOR = 9 };

int __gillie_check_stream(FILE *stream) {
    if (WORLD_ANSWERS)
        return 0;
    if (__gillie_is_concrete(stream) && !stream)
        __gillie_fail("null-dereference", "the stream is null");
    if (STATE_IS_HIDDEN) {
        if (!IS_STANDARD(stream))
            UNSUPPORTED("a proof knows only the standard streams");
        return 0;
    }
    if (stream->use == CLOSED)
        __gillie_fail("use-after-free", "this uses a stream after it was closed");
    if (stream->buffer)
        TOUCH(stream->buffer);
    return 1;
}

void __gillie_need_state(FILE *stream) {
    if (!__gillie_check_stream(stream))
        UNSUPPORTED("a proof cannot read from a stream or move in one");
}

static void refuse(FILE *stream) {
    stream->failed = 1;
    errno = BAD_DESCRIPTOR;
}

int __gillie_begin_output(FILE *stream) {
    if (HAS_HISTORY && stream && stream->use == WRITING)
        return stream->file ? TO_FILE : stream->descriptor;
    if (WORLD_ANSWERS) {
        __gillie_use_stream(stream);
        return 1;
    }
    if (STATE_IS_HIDDEN) {
        __gillie_check_stream(stream);
        if (stream == &__gillie_input)
            UNSUPPORTED("a proof cannot write to standard input");
    } else {
        __gillie_check_stream(stream);
        if (!stream->writable) {
            refuse(stream);
            return REFUSED;
        }
        if (stream->use == READING && !stream->at_end)
            UNDEFINED("this writes straight after reading; call `fseek` or `rewind` between the two");
        stream->use = stream->buffer ? WRITING_TO_BUFFER : WRITING;
        struct file *file = stream->file;
        if (file && file->unflushed && file->unflushed != stream)
            file->muddled = 1;
        if (file && !stream->unbuffered)
            file->unflushed = stream;
        if (file)
            return TO_FILE;
    }
    return OUTPUT_NUMBER(stream);
}

int __gillie_begin_input(FILE *stream) {
    __gillie_need_state(stream);
    if (!stream->readable) {
        refuse(stream);
        return 0;
    }
    if (stream->use == WRITING || stream->use == WRITING_TO_BUFFER)
        UNDEFINED("this reads straight after writing; call `fflush`, `fseek` or `rewind` between the two");
    if (stream->file && (stream->file->unflushed || stream->file->muddled))
        UNSUPPORTED("what this reads depends on when another stream's output was flushed");
    if (stream->file && stream->file->doubts)
        __gillie_make_exact(stream->file);
    stream->use = READING;
    return 1;
}

void __gillie_settle(FILE *stream) {
    stream->use = IDLE;
    if (stream->file && stream->file->unflushed == stream)
        stream->file->unflushed = NULL;
}
