#include "stream.h"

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
    size_t start = stream->appends ? file->size : stream->position, end = start + size;
    if (size > 0) {
        reserve(file, end);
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

static int put_byte(int c, FILE *stream) {
    unsigned char byte = (unsigned char)c;
    return __gillie_put(stream, &byte, 1) ? byte : END;
}

int fputc(int c, FILE *stream) { return put_byte(c, stream); }
int putc(int c, FILE *stream) { return put_byte(c, stream); }

int putchar(int c) {
    if (!HAS_HISTORY || __gillie_output.use != WRITING)
        __gillie_begin_output(&__gillie_output);
    __gillie_write(1, (unsigned char)c);
    return (unsigned char)c;
}

int fputs(const char *text, FILE *stream) {
    return __gillie_put(stream, text, __gillie_length(text)) ? 1 : END;
}

int puts(const char *text) {
    __gillie_begin_output(&__gillie_output);
    int length = 0;
    for (; text[length]; length++)
        __gillie_write(1, (unsigned char)text[length]);
    __gillie_write(1, '\n');
    return length + 1;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    if (size > 1 && count > SIZE_MAX / size)
        __gillie_fail("out-of-bounds", "this writes more items than any object can hold");
    return __gillie_put(stream, items, size * count) && size > 0 ? count : 0;
}
