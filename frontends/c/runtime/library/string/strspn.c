#include <gillie/library.h>

/* The length of the prefix whose characters are all in the set, or all outside it. */
static size_t span(const char *text, const char *set, int inside) {
    size_t members = __gillie_length(set);
    for (size_t length = 0;; length++) {
        char c = text[length];
        int found = 0;
        for (size_t at = 0; at < members; at++) {
            char member = set[at];
            found = found || c == member;
        }
        if (c == 0 || found != inside)
            return length;
    }
}

size_t strspn(const char *text, const char *set) { return span(text, set, 1); }
size_t strcspn(const char *text, const char *set) { return span(text, set, 0); }

char *strpbrk(const char *text, const char *set) {
    text += span(text, set, 0);
    if (*text)
        return (char *)text;
    return NULL;
}

static char *next_token(char *text, const char *separators, char **rest) {
    if (!text)
        text = *rest;
    text += span(text, separators, 1);
    if (*text == 0) {
        *rest = text;
        return NULL;
    }
    char *end = text + span(text, separators, 0);
    if (*end)
        *end++ = 0;
    *rest = end;
    return text;
}

char *strtok_r(char *text, const char *separators, char **rest) {
    return next_token(text, separators, rest);
}

char *strtok(char *text, const char *separators) {
    static char *rest;
    if (STATE_IS_HIDDEN && !text)
        UNSUPPORTED("a proof does not know where `strtok` stopped; `strtok_r` says");
    return next_token(text, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
    char *text = *rest;
    if (!text)
        return NULL;
    char *end = text + span(text, separators, 0);
    *rest = NULL;
    if (*end) {
        *end = 0;
        *rest = end + 1;
    }
    return text;
}
