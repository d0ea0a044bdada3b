/* The "C" locale converts ASCII, one byte a character. */
#include <errno.h>
#include <gillie/library.h>
#include <wchar.h>

static wchar_t widen(char byte) {
    if (byte < 0)
        UNSUPPORTED("multibyte characters beyond ASCII are not modelled");
    return byte;
}

static size_t decode(wchar_t *result, const char *text, size_t size) {
    if (!text)
        return 0;
    if (size == 0)
        return (size_t)-2;
    wchar_t c = widen(*text);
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
    int length = (int)decode(result, text, size);
    return GREATEST(length, -1);
}

size_t mbrlen(const char *text, size_t size, mbstate_t *state) { return mbrtowc(NULL, text, size, state); }
int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *to, wchar_t c) { return to ? (int)encode(to, c) : 0; }
int mbsinit(const mbstate_t *state) { return !state || state->__count == 0; }
wint_t btowc(int c) { return c == -1 ? WEOF : (wint_t)widen((char)c); }
int wctob(wint_t c) { return c < 128 ? (int)c : -1; }

size_t mbstowcs(wchar_t *to, const char *from, size_t count) {
    size_t done = 0;
    while ((!to || done < count) && decode(to ? to + done : NULL, from + done, 1))
        done++;
    return done;
}

size_t wcstombs(char *to, const wchar_t *from, size_t size) {
    size_t done = 0;
    for (; !to || done < size; done++) {
        if (encode(to ? to + done : NULL, from[done]) == SIZE_MAX)
            return SIZE_MAX;
        if (from[done] == 0)
            break;
    }
    return done;
}
