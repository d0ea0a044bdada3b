#include <gillie/library.h>

static char *search(const char *text, const char *word, int folds_case) {
    size_t length = __gillie_length(word);
    for (;; text++) {
        size_t same = 0;
        for (; same < length; same++) {
            int a = text[same], b = word[same];
            if (folds_case ? TO_LOWER(a) != TO_LOWER(b) : a != b)
                break;
        }
        if (same == length)
            return (char *)text;
        if (text[same] == 0)
            return NULL;
    }
}

char *strstr(const char *text, const char *word) { return search(text, word, 0); }
char *strcasestr(const char *text, const char *word) { return search(text, word, 1); }
