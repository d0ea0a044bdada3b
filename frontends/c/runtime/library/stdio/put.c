#include "stream.h"

extern int errno;

enum { BAD_DESCRIPTOR = 9 };

static void reserve(struct file *file, size_t size) {
    if (size <= file->capacity)
        return;
    file->capacity = 2 * size;
    unsigned char *bytes = __gillie_allocate(file->capacity, 16);
    __gillie_fill(bytes, 0, file->capacity);
    __gillie_copy(bytes, file->bytes, file->size);
    __gillie_free(file->bytes);
    file->bytes = bytes;
}

int __gillie_put(FILE *stream, const void *bytes, size_t size) {
    int number = OUTPUT_NUMBER(stream);
    if (number) {
        for (size_t at = 0; at < size; at++)
            __gillie_write(number, ((const unsigned char *)bytes)[at]);
        return 1;
    }
    if (!stream->writable) {
        stream->failed = 1;
        errno = BAD_DESCRIPTOR;
        return 0;
    }
    struct file *file = stream->file;
    size_t start = stream->appends ? file->size : stream->position, end = start + size;
    if (size > 0) {
        reserve(file, end);
        __gillie_copy(file->bytes + start, bytes, size);
        file->size = GREATEST(file->size, end);
        stream->position = end;
    }
    return 1;
}

static int put_byte(int c, FILE *stream) {
    unsigned char byte = (unsigned char)c;
    return __gillie_put(stream, &byte, 1) ? byte : END;
}

int fputc(int c, FILE *stream) { return put_byte(c, stream); }
int putc(int c, FILE *stream) { return put_byte(c, stream); }

int putchar(int c) {
    __gillie_write(1, (unsigned char)c);
    return (unsigned char)c;
}

int fputs(const char *text, FILE *stream) {
    return __gillie_put(stream, text, __gillie_length(text)) ? 1 : END;
}

int puts(const char *text) {
    int length = 0;
    for (; text[length]; length++)
        __gillie_write(1, (unsigned char)text[length]);
    __gillie_write(1, '\n');
    return length + 1;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    if (size > 1 && count > SIZE_MAX / size)
        __gillie_fail("out-of-bounds", "this writes more items than any object can hold");
    return size > 0 && __gillie_put(stream, items, size * count) ? count : 0;
}

int fflush(FILE *stream) {
    /* Nothing is buffered, but a stream that was closed is caught. */
    if (stream && !OUTPUT_NUMBER(stream) && stream->readable && stream->file) {
        stream->position -= LEAST(stream->pushed_back, stream->position);
        stream->pushed_back = 0;
    }
    return 0;
}
