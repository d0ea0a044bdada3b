// gillie test
// expect main ok
// After each of N look-ups, the key is at the front of a move-to-front cache and nowhere else.
#include <assert.h>
unsigned char __VERIFIER_nondet_uchar(void);

#ifndef N
#define N 8
#endif

#define WAYS 4
static int keys[WAYS] = {-1, -2, -3, -4};

static void touch(int key) {
    int at = 0;
    while (at < WAYS - 1 && keys[at] != key) at++;
    for (; at > 0; at--) keys[at] = keys[at - 1];
    keys[0] = key;
}

int main(void) {
    for (int i = 0; i < N; i++) {
        int key = __VERIFIER_nondet_uchar();
        touch(key);
        for (int way = 1; way < WAYS; way++) assert(keys[way] != key);
    }
    return 0;
}
