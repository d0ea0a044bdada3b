// gillie test
// expect main ok
// An index past a row or an inner array is no fault while it stays in the object.
#include <gillie.h>

int main(void)
{
    struct { int grid[2][3]; int after; } board = {{{1, 2, 3}, {4, 5, 6}}, 7};
    unsigned at = gillie_uint();
    gillie_assume(at < 7);
    assert(board.grid[0][at] == (int)at + 1);
    return 0;
}
