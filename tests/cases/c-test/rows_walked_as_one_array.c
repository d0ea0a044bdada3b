// gillie test
// expect main ok
// A pointer may walk a whole object. Only a subscript of an array is kept inside that array.
#include <gillie.h>

int main(void)
{
    struct { int grid[2][3]; int after; } board = {{{1, 2, 3}, {4, 5, 6}}, 7};
    unsigned at = gillie_uint();
    gillie_assume(at < 7);
    const int *cells = &board.grid[0][0];
    assert(cells[at] == (int)at + 1);
    return 0;
}
