// gillie test
// expect main failed
// A table of function pointers has a gap that the range check lets through.
#include <gillie.h>

enum opcode { ADD, SUBTRACT, HALVE, NEGATE, OPCODES };

static long add(long a, long b) { return a + b; }
static long subtract(long a, long b) { return a - b; }
static long negate(long a, long b) { return (void)b, -a; }

static long (*const handlers[OPCODES])(long, long) = {[ADD] = add, [SUBTRACT] = subtract, [NEGATE] = negate};

int main(void)
{
    enum opcode opcode = gillie_uchar();
    if (opcode < OPCODES)
        handlers[opcode](gillie_int(), 2); //~ null-dereference
    return 0;
}
