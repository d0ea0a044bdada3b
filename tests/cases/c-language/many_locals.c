// gillie test
// expect main failed
// Every way out of a block with many arrays ends their lives, and returns the right value.
#include <assert.h>
#include <gillie.h>

#define TEN(x) int x##0[1], x##1[1], x##2[1], x##3[1], x##4[1], x##5[1], x##6[1], x##7[1], x##8[1], x##9[1]

static int *escaped;

static int leave(int way)
{
    for (int round = 0; round < 2; round++) {
        TEN(a);
        TEN(b);
        escaped = a0;
        if (way == 0)
            return 10;
        if (way == 1)
            break;
        TEN(c);
        if (way == 2)
            return 12;
        if (way == 3)
            break;
        if (way == 4)
            continue;
        if (way == 5)
            goto out;
    }
    return 20 + way;
out:
    return 15;
}

int main(void)
{
    static const int results[] = {10, 21, 12, 23, 24, 15, 26};
    unsigned way = gillie_uint();
    gillie_assume(way < 7);
    assert(leave(way) == results[way]);
    *escaped = 1; //~ use-after-free
    return 0;
}
