// gillie test
// expect main ok
// Any N pushes and pops keep the count of a ring buffer in step with its ends.
#include <assert.h>
int __VERIFIER_nondet_int(void);

#ifndef N
#define N 24
#endif

#define SLOTS 4
static struct { int items[SLOTS]; unsigned head, tail, count; } ring;

static void push(int item) {
    if (ring.count == SLOTS) return;
    ring.items[ring.tail] = item;
    ring.tail = (ring.tail + 1) % SLOTS;
    ring.count++;
}

static int pop(void) {
    if (ring.count == 0) return 1;
    int item = ring.items[ring.head];
    ring.head = (ring.head + 1) % SLOTS;
    ring.count--;
    return item;
}

int main(void) {
    for (int i = 0; i < N; i++) {
        if (__VERIFIER_nondet_int()) push(i + 1);
        else assert(pop() > 0);
        assert((ring.head + ring.count) % SLOTS == ring.tail);
    }
    return 0;
}
