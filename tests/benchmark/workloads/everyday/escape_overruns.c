// gillie test
// expect main failed out-of-bounds
// Quotes in N characters are escaped into a buffer that has no room for the worst case.
char __VERIFIER_nondet_char(void);

#ifndef N
#define N 20
#endif

int main(void) {
    char text[N], quoted[2 * N];
    for (int i = 0; i < N; i++) text[i] = __VERIFIER_nondet_char();
    int used = 0;
    for (int i = 0; i < N; i++) {
        if (text[i] == '"' || text[i] == '\\') quoted[used++] = '\\';
        quoted[used++] = text[i];
    }
    quoted[used] = 0;
    return quoted[0] == 0;
}
