#include "stream.h"

/* Says whether there was a byte. It is only copied, so it may be uninitialised. */
static int take(FILE *stream, unsigned char *byte) {
    struct file *file = stream->file;
    if (stream->pushed_back > 0) {
        unsigned char *slot = &stream->pushback[--stream->pushed_back % MOST_PUSHED_BACK];
        *byte = *slot;
        /* A search knows a state again only if nothing stale is left in it. */
        *slot = 0;
        return 1;
    }
    if (stream->at_end)
        return 0;
    if (!file) {
        if (__gillie_has_byte(&stream->feed)) {
            *byte = __gillie_take_byte(&stream->feed);
            return 1;
        }
    } else if (stream->position < file->size || __gillie_reaches(file, stream->position + 1)) {
        *byte = file->bytes[stream->position++];
        return 1;
    }
    stream->at_end = 1;
    return 0;
}

int __gillie_get(FILE *stream) {
    if (WORLD_ANSWERS)
        return __gillie_read();
    unsigned char byte;
    return __gillie_begin_input(stream) && take(stream, &byte) ? byte : END;
}

int __gillie_unget(int c, FILE *stream) {
    if (WORLD_ANSWERS)
        return c;
    __gillie_need_state(stream);
    if (c == END || !__gillie_begin_input(stream))
        return END;
    if (stream->pushed_back >= MOST_PUSHED_BACK)
        UNSUPPORTED("pushing back more than 16 characters is not modelled");
    stream->at_end = 0;
    return stream->pushback[stream->pushed_back++] = (unsigned char)c;
}

#define GET(stream) return READ_FAILS(stream, FAILURE()) ? END : __gillie_get(stream)

int fgetc(FILE *stream) { GET(stream); }
int getc(FILE *stream) { GET(stream); }
int getc_unlocked(FILE *stream) { GET(stream); }
int getchar(void) { GET(&__gillie_input); }
int getchar_unlocked(void) { GET(&__gillie_input); }
int ungetc(int c, FILE *stream) { return __gillie_unget(c, stream); }

char *fgets(char *line, int size, FILE *stream) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(line) ? line : NULL;
    __gillie_need_state(stream);
    if (READ_FAILS(stream, FAILURE()) || (size > 1 && !__gillie_begin_input(stream)))
        return NULL;
    int length = 0;
    while (length < size - 1L && take(stream, (unsigned char *)line + length))
        if (line[length++] == '\n')
            break;
    if (length == 0 && size != 1)
        return NULL;
    line[length] = 0;
    return line;
}

char *gets(char *line) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(line) ? line : NULL;
    if (READ_FAILS(&__gillie_input, FAILURE()))
        return NULL;
    size_t length = 0;
    int c;
    while ((c = __gillie_get(&__gillie_input)) != END && c != '\n')
        line[length++] = (char)c;
    if (c == END && length == 0)
        return NULL;
    line[length] = 0;
    return line;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    if (WORLD_ANSWERS) {
        size_t any = (size_t)__gillie_unknown_number(items);
        return LEAST(any, count);
    }
    __gillie_need_state(stream);
    size_t done = 0, total = size * count;
    if (READ_FAILS(stream, FAILURE()) || total == 0 || !__gillie_begin_input(stream))
        return 0;
    while (done < total && take(stream, (unsigned char *)items + done))
        done++;
    return done == total ? count : done / size;
}
