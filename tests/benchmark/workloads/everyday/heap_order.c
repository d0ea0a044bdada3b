// gillie test
// expect main ok
// N keys leave a binary heap in order.
#include <assert.h>
int __VERIFIER_nondet_int(void);

#ifndef N
#define N 7
#endif

static int heap[N], size;

static void swap(int a, int b) {
    int held = heap[a];
    heap[a] = heap[b], heap[b] = held;
}

static void push(int key) {
    int at = size++;
    for (heap[at] = key; at > 0 && heap[(at - 1) / 2] > heap[at]; at = (at - 1) / 2) swap(at, (at - 1) / 2);
}

static int pop(void) {
    int least = heap[0];
    heap[0] = heap[--size];
    for (int at = 0, child; (child = 2 * at + 1) < size; at = child) {
        if (child + 1 < size && heap[child + 1] < heap[child]) child++;
        if (heap[at] <= heap[child]) break;
        swap(at, child);
    }
    return least;
}

int main(void) {
    for (int i = 0; i < N; i++) push(__VERIFIER_nondet_int());
    for (int last = pop(), next; size > 0; last = next) assert(last <= (next = pop()));
    return 0;
}
