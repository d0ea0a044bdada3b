#include "stream.h"
#include <errno.h>

void *malloc(size_t), *realloc(void *, size_t);

enum { FIRST_CAPACITY = 120 };

/* Reads into a block of the library's own, so that the program's can grow in one step, as glibc's does. */
static char *gather(FILE *stream, int last, size_t *length) {
    size_t room = FIRST_CAPACITY, count = 0;
    char *text = __gillie_allocate(room, 16);
    for (int c = END; c != last && (c = __gillie_get(stream)) != END;) {
        if (count == room) {
            char *larger = __gillie_allocate(room *= 2, 16);
            __gillie_copy(larger, text, count);
            __gillie_free(text);
            text = larger;
        }
        text[count++] = (char)c;
    }
    *length = count;
    return text;
}

static int make_room(char **line, size_t *capacity, size_t size) {
    size_t old = *capacity, wanted = GREATEST(size, 2 * old);
    if (size <= old)
        return 1;
    char *larger = realloc(*line, wanted);
    if (!larger)
        return 0;
    *line = larger;
    *capacity = wanted;
    return 1;
}

static long read_until(char **line, size_t *capacity, int last, FILE *stream) {
    if (WORLD_ANSWERS) {
        __gillie_unknown_number(capacity);
        return __gillie_unknown_number(line);
    }
    if (!line || !capacity) {
        errno = EINVAL;
        return -1;
    }
    __gillie_need_state(stream);
    if (stream->failed)
        return -1;
    if (!*line || *capacity == 0) {
        *capacity = FIRST_CAPACITY;
        if (!(*line = malloc(FIRST_CAPACITY)))
            return -1;
    }
    size_t length;
    char *text = gather(stream, (unsigned char)last, &length);
    int has_line = length > 0 && make_room(line, capacity, length + 1);
    if (has_line) {
        __gillie_copy(*line, text, length);
        (*line)[length] = 0;
    }
    __gillie_free(text);
    return has_line ? (long)length : -1;
}

long getdelim(char **line, size_t *capacity, int last, FILE *stream) {
    return READ_FAILS(stream, FAILURE()) ? -1 : read_until(line, capacity, last, stream);
}

long getline(char **line, size_t *capacity, FILE *stream) {
    return READ_FAILS(stream, FAILURE()) ? -1 : read_until(line, capacity, '\n', stream);
}
