// gillie test
// expect main ok
// ROT13 undoes itself on N characters.
#include <assert.h>
char __VERIFIER_nondet_char(void);

#ifndef N
#define N 48
#endif

static void rot13(char *text, int length) {
    for (int i = 0; i < length; i++) {
        if (text[i] >= 'a' && text[i] <= 'z') text[i] = (char)('a' + (text[i] - 'a' + 13) % 26);
        else if (text[i] >= 'A' && text[i] <= 'Z') text[i] = (char)('A' + (text[i] - 'A' + 13) % 26);
    }
}

int main(void) {
    char text[N], copy[N];
    for (int i = 0; i < N; i++) copy[i] = text[i] = __VERIFIER_nondet_char();
    rot13(text, N);
    rot13(text, N);
    for (int i = 0; i < N; i++) assert(text[i] == copy[i]);
    return 0;
}
