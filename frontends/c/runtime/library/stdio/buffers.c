/* Output takes effect at once, so these only check how they are called. */
#include "stream.h"

enum { FULL, BY_LINE, UNBUFFERED, USUAL_SIZE = 8192, NO_SPACE = 28 };

void __gillie_flush_on_exit(void (*flush)(void));

static void flush_if_written(FILE *stream) {
    if (stream->use == WRITING || stream->use == WRITING_TO_BUFFER) {
        __gillie_check_stream(stream);
        __gillie_settle(stream);
    }
}

static void flush_all(void) {
    flush_if_written(&__gillie_output);
    flush_if_written(&__gillie_error);
    for (FILE *stream = __gillie_open_streams; stream; stream = stream->next)
        flush_if_written(stream);
}

int fflush(FILE *stream) {
    int fails = FAILURE();
    OUTPUT_SUCCEEDS();
    if ((HAS_HISTORY || __gillie_is_concrete(stream)) && stream == &__gillie_input)
        UNDEFINED("`fflush` is only for output; it does not discard input");
    if (WORLD_ANSWERS)
        return 0;
    if (!stream) {
        if (!STATE_IS_HIDDEN)
            flush_all();
    } else if (__gillie_check_stream(stream)) {
        if (!stream->writable || stream->use == READING)
            UNDEFINED("`fflush` is only for output, and this stream is for input or was last read");
        __gillie_settle(stream);
        stream->failed |= fails;
    }
    return CALL_RESULT(fails, NO_SPACE);
}

static int set_buffer(FILE *stream, char *buffer, int mode, size_t size) {
    int has_state = __gillie_check_stream(stream);
    if (!BETWEEN(mode, FULL, UNBUFFERED))
        return END;
    if (has_state) {
        if (stream->use != UNUSED)
            UNDEFINED("a stream's buffering can be set only once, and before anything else is done with it");
        stream->use = IDLE;
        stream->unbuffered = mode == UNBUFFERED;
    }
    if (mode == UNBUFFERED || !buffer || size == 0)
        return 0;
    /* What the array held is lost. */
    unsigned char unset;
    __gillie_fill(buffer, unset, size);
    if (WORLD_ANSWERS) {
        /* The stream keeps it, so it is no leak. */
        __gillie_unknown_number(buffer);
    } else if (has_state) {
        stream->buffer = buffer;
        __gillie_flush_on_exit(flush_all);
    } else {
        __gillie_assuming("the buffer of a stream lasts as long as the stream");
    }
    return 0;
}

int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return set_buffer(stream, buffer, mode, size); }
void setbuf(FILE *stream, char *buffer) { set_buffer(stream, buffer, FULL, USUAL_SIZE); }

/* Not ISO's, and allowed at any time. */
void setlinebuf(FILE *stream) { __gillie_check_stream(stream); }
