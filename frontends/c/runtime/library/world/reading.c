/* Reading from streams. The world chooses how much there is, and what it holds. */
#include "world.h"

enum { END_OF_FILE = -1, FIRST_CAPACITY = 120 };

/* The key under which a stream remembers a character that was pushed back. */
#define PUSHED_BACK(stream) ((char *)(stream) + 1)

static int next_character(FILE *stream, int last) {
    __gillie_use_stream(stream);
    int pushed = (int)__gillie_remember(PUSHED_BACK(stream), END_OF_FILE, 0);
    int read = CHOSEN(int, "the character read", END_OF_FILE, last);
    __gillie_remember(PUSHED_BACK(stream), END_OF_FILE, 1);
    return pushed == END_OF_FILE ? read : pushed;
}

int WORLD(fgetc)(FILE *stream) { return next_character(stream, 255); }
int WORLD(getc)(FILE *stream) { return next_character(stream, 255); }
int WORLD(getc_unlocked)(FILE *stream) { return next_character(stream, 255); }
int WORLD(getchar)(void) { return next_character(stdin, 255); }
int WORLD(getchar_unlocked)(void) { return next_character(stdin, 255); }
unsigned WORLD(fgetwc)(FILE *stream) { return (unsigned)next_character(stream, 0x10ffff); }
unsigned WORLD(getwc)(FILE *stream) { return (unsigned)next_character(stream, 0x10ffff); }
unsigned WORLD(getwchar)(void) { return (unsigned)next_character(stdin, 0x10ffff); }

int WORLD(ungetc)(int c, FILE *stream) {
    __gillie_use_stream(stream);
    return (int)__gillie_remember(PUSHED_BACK(stream), c == END_OF_FILE ? c : (unsigned char)c, 1);
}

size_t WORLD(fread)(void *items, size_t size, size_t count, FILE *stream) {
    __gillie_use_stream(stream);
    size_t read = CHOSEN(long, "the number of items read", 0, size == 0 ? 0 : (long)LEAST(count, LARGEST_TRANSFER));
    /* The usual forms keep the product linear. */
    __gillie_take_input(items, count == 1 ? (read ? size : 0) : read * size, ANY_BYTES);
    return read;
}

/* Only its last byte can end a line. */
static void take_line(char *line, long length) {
    take_text(line, (size_t)length, NO_NEWLINE);
    line[length - 1] = __gillie_choose((char)0, "the last byte of the line");
}

char *WORLD(fgets)(char *line, int size, FILE *stream) {
    __gillie_use_stream(stream);
    if (__gillie_choose((_Bool)0, "%s fails") || size < 1)
        return NULL;
    if (size == 1)
        *line = 0;
    else
        take_line(line, CHOSEN(int, "the length of the line", 1, size - 1));
    return line;
}

char *WORLD(gets)(char *line) {
    if (__gillie_choose((_Bool)0, "%s fails"))
        return NULL;
    take_text(line, CHOSEN(int, "the length of the line", 0, LARGEST_TRANSFER), NO_NEWLINE);
    return line;
}

int *WORLD(fgetws)(int *line, int size, FILE *stream) {
    __gillie_use_stream(stream);
    if (__gillie_choose((_Bool)0, "%s fails") || size < 1)
        return NULL;
    long length = CHOSEN(int, "the length of the line", size > 1, size - 1);
    set_unknown(line, (size_t)length * sizeof *line);
    line[length] = 0;
    return line;
}

/* A line may be longer than any buffer, so the buffer moves. glibc makes one even at the end of the file. */
static long read_record(char **line, size_t *capacity, FILE *stream, int ends_at_newline) {
    __gillie_use_stream(stream);
    char *old = *line;
    if (__gillie_choose((_Bool)0, "there is no more input")) {
        if (!old)
            *line = __gillie_allocate(*capacity = FIRST_CAPACITY, 16);
        return -1;
    }
    size_t length = CHOSEN(int, "the length of the line", 1, LARGEST_TRANSFER), least = FIRST_CAPACITY;
    if (old) {
        least = *capacity;
        __gillie_free(old);
    }
    char *text = *line = __gillie_allocate(*capacity = GREATEST(length + 1, least), 16);
    if (ends_at_newline)
        take_line(text, (long)length);
    else
        set_unknown(text, length), text[length] = 0;
    return (long)length;
}

long WORLD(getline)(char **line, size_t *capacity, FILE *stream) { return read_record(line, capacity, stream, 1); }

long WORLD(getdelim)(char **line, size_t *capacity, int last, FILE *stream) {
    return read_record(line, capacity, stream, last == '\n');
}
