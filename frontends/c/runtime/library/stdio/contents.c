/* The bytes of a file. Those that it had before the program started are fetched when they are needed. */
#include "../input/sources.h"
#include "stream.h"

void __gillie_reserve(struct file *file, size_t size) {
    if (size <= file->capacity)
        return;
    file->capacity = 2 * size;
    unsigned char *bytes = __gillie_allocate(file->capacity, 16);
    __gillie_fill(bytes, 0, file->capacity);
    __gillie_copy(bytes, file->bytes, file->size);
    __gillie_free(file->bytes);
    file->bytes = bytes;
}

int __gillie_reaches(struct file *file, size_t size) {
    while (file->size < size && __gillie_has_byte(&file->feed)) {
        unsigned char byte = __gillie_take_byte(&file->feed);
        __gillie_reserve(file, file->size + 1);
        file->bytes[file->size++] = byte;
    }
    return file->size >= size;
}

/* Takes out what was written by the calls that failed. */
static void settle_doubts(struct file *file) {
    size_t end = file->size;
    for (struct doubt *doubt; (doubt = file->doubts); __gillie_free(doubt)) {
        size_t start = doubt->start, size = file->size;
        if (start < end && doubt->fails) {
            __gillie_move(file->bytes + start, file->bytes + end, size - end);
            __gillie_fill(file->bytes + (file->size = size - (end - start)), 0, end - start);
        }
        end = start;
        file->doubts = doubt->earlier;
    }
    if (file->doubter)
        file->doubter->position = file->size;
    file->doubter = NULL;
}

/* Puts what a file held in front of what was appended to it. */
static void fetch_start(struct file *file) {
    unsigned char *tail = file->bytes;
    size_t length = file->size;
    int source = open_source(NAMED_FILE, file->tail_of);
    file->bytes = NULL;
    file->size = file->capacity = 0;
    file->tail_of = NULL;
    file->feed = (struct feed){source, source >= 0};
    __gillie_reaches(file, SIZE_MAX);
    size_t start = file->size;
    __gillie_reserve(file, start + length);
    __gillie_copy(file->bytes + start, tail, length);
    __gillie_free(tail);
    file->size += length;
    for (FILE *stream = __gillie_open_streams; stream; stream = stream->next)
        if (stream->file == file && (stream->position > 0 || !stream->is_bare))
            stream->position += start;
}

void __gillie_make_exact(struct file *file) {
    if (file->is_abridged)
        __gillie_spell_out(file->feed.source);
    if (file->doubts)
        settle_doubts(file);
    if (file->tail_of)
        fetch_start(file);
}

size_t __gillie_size_of(struct file *file) {
    __gillie_make_exact(file);
    __gillie_reaches(file, SIZE_MAX);
    return file->size;
}

void __gillie_empty(struct file *file) {
    __gillie_fill(file->bytes, 0, file->size);
    file->size = 0;
    file->feed = (struct feed){0};
    file->tail_of = NULL;
    file->is_abridged = 0;
    file->muddled = file->unflushed != NULL;
    for (struct doubt *doubt; (doubt = file->doubts); __gillie_free(doubt))
        file->doubts = doubt->earlier;
    file->doubter = NULL;
}
