/* Writing to streams, which is taken to succeed. The `printf` family is the usual one. */
#include "world.h"

static void to_stream(FILE *stream) {
    __gillie_use_stream(stream);
    __gillie_assuming("output succeeds");
}

static int put_character(int c, FILE *stream) {
    to_stream(stream);
    __gillie_write(1, (unsigned char)c);
    return c;
}

int WORLD(fputc)(int c, FILE *stream) { return put_character((unsigned char)c, stream); }
int WORLD(putc)(int c, FILE *stream) { return put_character((unsigned char)c, stream); }
int WORLD(putc_unlocked)(int c, FILE *stream) { return put_character((unsigned char)c, stream); }
int WORLD(putchar)(int c) { return put_character((unsigned char)c, stdout); }
unsigned WORLD(fputwc)(int c, FILE *stream) { return (unsigned)put_character(c, stream); }
unsigned WORLD(putwc)(int c, FILE *stream) { return (unsigned)put_character(c, stream); }
unsigned WORLD(putwchar)(int c) { return (unsigned)put_character(c, stdout); }

int WORLD(fputs)(const char *text, FILE *stream) { return TEXT(text), to_stream(stream), 1; }
int WORLD(fputws)(const int *text, FILE *stream) { return TOUCH(text), to_stream(stream), 1; }

int WORLD(puts)(const char *text) {
    size_t length = __gillie_length(text);
    return to_stream(stdout), (int)LEAST(length + 1, INT_MAX);
}

size_t WORLD(fwrite)(const void *items, size_t size, size_t count, FILE *stream) {
    to_stream(stream);
    __gillie_read_range(items, size * count);
    return size == 0 ? 0 : count;
}

int WORLD(fflush)(FILE *stream) {
    if (__gillie_is_concrete(stream) && stream == stdin)
        UNDEFINED("`fflush` is only for output; it does not discard input");
    if (stream)
        to_stream(stream);
    return 0;
}

void WORLD(perror)(const char *prefix) {
    if (prefix)
        TEXT(prefix);
}
