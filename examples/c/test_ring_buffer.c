// gillie test
// expect main ok
//
// A harness makes the inputs, calls the code, and asserts what should hold. This one drives a ring
// buffer through every sequence of six pushes and pops, on any values and from any starting
// position, and compares it with a plain array. `ok` means that every path was explored.
#include <gillie.h>
#include <stdbool.h>

enum { CAPACITY = 4, STEPS = 6 };

struct ring {
    int items[CAPACITY];
    unsigned head, tail; // These run freely, and wrap.
};

static bool push(struct ring *ring, int item)
{
    if (ring->head - ring->tail == CAPACITY)
        return false;
    ring->items[ring->head++ % CAPACITY] = item;
    return true;
}

static bool pop(struct ring *ring, int *item)
{
    if (ring->head == ring->tail)
        return false;
    *item = ring->items[ring->tail++ % CAPACITY];
    return true;
}

int main(void)
{
    unsigned start = gillie_uint();
    struct ring ring = {.head = start, .tail = start};
    int pushed[STEPS], in = 0, out = 0;

    for (int step = 0; step < STEPS; step++) {
        int item = gillie_int();
        if (gillie_bool()) {
            bool has_room = in - out < CAPACITY;
            assert(push(&ring, item) == has_room);
            if (has_room)
                pushed[in++] = item;
        } else if (pop(&ring, &item)) {
            assert(out < in && item == pushed[out++]);
        } else {
            assert(out == in);
        }
    }
    return 0;
}
