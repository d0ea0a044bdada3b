// gillie test
// expect main ok
// A connection takes events without end, and sends only when it is open and its window of N has room.
#include <assert.h>
unsigned char __VERIFIER_nondet_uchar(void);

#ifndef N
#define N 12
#endif

enum state { CLOSED, LISTENING, OPENING, OPEN, CLOSING };

int main(void) {
    enum state state = CLOSED;
    int in_flight = 0;
    for (;;) {
        switch (__VERIFIER_nondet_uchar()) {
        case 0: if (state == CLOSED) state = LISTENING; break;
        case 1: if (state == LISTENING) state = OPENING; break;
        case 2: if (state == OPENING) state = OPEN; else if (in_flight > 0) in_flight--; break;
        case 3: if (state == OPEN && in_flight < N) in_flight++; break;
        case 4: if (state == OPEN) state = CLOSING; break;
        case 5: if (state == CLOSING && in_flight == 0) state = CLOSED; break;
        case 6: if (state == CLOSED) return 0; break;
        }
        assert(in_flight <= N && (in_flight == 0 || state == OPEN || state == CLOSING));
    }
}
