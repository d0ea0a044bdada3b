// gillie test
// expect main failed assertion
// KLEE reports "Wrong size given to klee_make_symbolic" unless the size is the whole object's.
// Here it is the pointer's, so the assertion holds only because the last byte never became an input.
#include <klee/klee.h>

static void fill(unsigned char *packet) { klee_make_symbolic(packet, sizeof packet, "packet"); } //~ assertion (no sanitizer sees this)

int main(void)
{
    unsigned char packet[12] = {0};
    fill(packet);
    klee_assert(packet[11] < 128);
    return 0;
}
