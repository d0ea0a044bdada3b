// gillie test
// expect main ok
// Words and lines of N characters are counted, and neither count passes its bound.
#include <assert.h>
char __VERIFIER_nondet_char(void);

#ifndef N
#define N 40
#endif

int main(void) {
    char text[N];
    for (int i = 0; i < N; i++) text[i] = __VERIFIER_nondet_char();
    int words = 0, lines = 0, in_word = 0;
    for (int i = 0; i < N; i++) {
        char c = text[i];
        if (c == '\n') lines++;
        if (c == ' ' || c == '\n' || c == '\t') in_word = 0;
        else if (!in_word) in_word = 1, words++;
    }
    assert(words <= (N + 1) / 2 && lines <= N);
    return 0;
}
