/* The "C" locale converts ASCII, one byte a character. */
#include <errno.h>
#include <gillie/library.h>
#include <wchar.h>

static size_t decode(wchar_t *result, const char *text, size_t size) {
    if (!text)
        return 0;
    if (size == 0)
        return (size_t)-2;
    wchar_t c = (unsigned char)*text;
    if (c > 127) {
        errno = EILSEQ;
        return SIZE_MAX;
    }
    if (result)
        *result = c;
    return c != 0;
}

static size_t encode(char *to, wchar_t c) {
    if (!BETWEEN(c, 0, 127)) {
        errno = EILSEQ;
        return SIZE_MAX;
    }
    if (to)
        *to = (char)c;
    return 1;
}

size_t mbrtowc(wchar_t *result, const char *text, size_t size, mbstate_t *state) {
    (void)state;
    return decode(result, text, size);
}

size_t wcrtomb(char *to, wchar_t c, mbstate_t *state) {
    (void)state;
    return encode(to, to ? c : 0);
}

int mbtowc(wchar_t *result, const char *text, size_t size) {
    /* glibc sees the end of a string even when it is given no bytes. */
    int length = (int)decode(result, text, size == 0 && text && *text == 0 ? 1 : size);
    return GREATEST(length, -1);
}

size_t mbrlen(const char *text, size_t size, mbstate_t *state) { return mbrtowc(NULL, text, size, state); }
int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *to, wchar_t c) { return to ? (int)encode(to, c) : 0; }
int mbsinit(const mbstate_t *state) { return !state || state->__count == 0; }
wint_t btowc(int c) { return BETWEEN(c, 0, 127) ? (wint_t)c : WEOF; }
int wctob(wint_t c) { return c < 128 ? (int)c : -1; }

size_t mbstowcs(wchar_t *to, const char *from, size_t count) {
    size_t done = 0, length = 1;
    while ((!to || done < count) && (length = decode(to ? to + done : NULL, from + done, 1)) == 1)
        done++;
    size_t used = done + (length == 0);
    if (to)
        __gillie_apart(to, used * sizeof *to, from, used);
    return length == SIZE_MAX ? SIZE_MAX : done;
}

size_t wcstombs(char *to, const wchar_t *from, size_t size) {
    size_t done = 0;
    for (; !to || done < size; done++) {
        wchar_t c = from[done];
        if (encode(to ? to + done : NULL, c) == SIZE_MAX)
            return SIZE_MAX;
        if (c == 0)
            break;
    }
    size_t used = done + (done < size);
    if (to)
        __gillie_apart(to, used, from, used * sizeof *from);
    return done;
}
