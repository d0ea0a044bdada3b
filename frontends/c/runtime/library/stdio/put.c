#include "stream.h"

void __gillie_send(int descriptor, FILE *stream, const void *bytes, size_t size) {
    if (descriptor) {
        /* What the `printf` family sends is its own, or a string that it has measured. */
        if (WORLD_ANSWERS && !__gillie_is_concrete(size))
            return;
        for (size_t at = 0; at < size; at++)
            __gillie_write(descriptor, ((const unsigned char *)bytes)[at]);
        return;
    }
    OUTPUT_SUCCEEDS();
    struct file *file = stream->file;
    if (file->feed.is_open)
        __gillie_reaches(file, stream->appends ? SIZE_MAX : stream->position + size);
    size_t start = stream->appends ? file->size : stream->position, end = start + size;
    if (size > 0) {
        __gillie_reserve(file, end);
        __gillie_copy(file->bytes + start, bytes, size);
        file->size = GREATEST(file->size, end);
        stream->position = end;
    }
}

int __gillie_put(FILE *stream, const void *bytes, size_t size) {
    /* Writing nothing succeeds even on a stream that is for input. */
    if (__gillie_is_concrete(size) && size == 0) {
        __gillie_check_stream(stream);
        return 1;
    }
    int descriptor = __gillie_begin_output(stream);
    if (descriptor == REFUSED)
        return 0;
    __gillie_send(descriptor, stream, bytes, size);
    return 1;
}

static int put_byte(int c, FILE *stream, int fails) {
    unsigned char byte = (unsigned char)c;
    int written = byte;
    if (WRITE_FAILS(stream, fails) || !__gillie_put(stream, &byte, 1))
        return END;
    return fails ? END : written;
}

int fputc(int c, FILE *stream) { return put_byte(c, stream, FAILURE()); }
int putc(int c, FILE *stream) { return put_byte(c, stream, FAILURE()); }
int putc_unlocked(int c, FILE *stream) { return put_byte(c, stream, FAILURE()); }

int putchar(int c) {
    if (!HAS_HISTORY)
        __gillie_begin_output(&__gillie_output);
    else if (__gillie_output.use != WRITING || __gillie_output.file || MAY_FAIL)
        return put_byte(c, &__gillie_output, FAILURE());
    __gillie_write(1, (unsigned char)c);
    return (unsigned char)c;
}

int fputs(const char *text, FILE *stream) {
    int fails = FAILURE();
    if (WRITE_FAILS(stream, fails) || !__gillie_put(stream, text, __gillie_length(text)))
        return END;
    return fails ? END : 1;
}

int puts(const char *text) {
    int fails = FAILURE(), length = 0, descriptor;
    if (WRITE_FAILS(&__gillie_output, fails) || (descriptor = __gillie_begin_output(&__gillie_output)) == REFUSED)
        return END;
    if (descriptor == TO_FILE) {
        __gillie_send(TO_FILE, &__gillie_output, text, length = (int)__gillie_length(text));
        __gillie_send(TO_FILE, &__gillie_output, "\n", 1);
    } else {
        for (; text[length]; length++)
            __gillie_write(1, (unsigned char)text[length]);
        __gillie_write(1, '\n');
    }
    length++;
    return fails ? END : length;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    int fails = FAILURE();
    if (size > 1 && count > SIZE_MAX / size)
        __gillie_fail("out-of-bounds", "this writes more items than any object can hold");
    if (WRITE_FAILS(stream, fails) || !__gillie_put(stream, items, size * count))
        return 0;
    return size > 0 && !fails ? count : 0;
}
