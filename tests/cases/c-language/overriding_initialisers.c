// gillie test
// expect main ok
// gcc gives every one of these values.
#include <assert.h>

struct point { int x, y; };
union word { unsigned whole; unsigned char low; struct { char first, second; } bytes; };

static const struct point many[1000] = {[0 ... 998] = {1, 2}, [500].y = 7};
static int grid[3][100] = {[0 ... 1][1 ... 98] = 5};

int main(void)
{
    int calls = 0;
    int same[3] = {[0 ... 2] = ++calls};
    struct point points[3] = {[0].y = 9, [0 ... 2] = {.x = 4}};
    union word narrowed = {.whole = 0x11223344, .low = 0x55};
    union word both = {.whole = ~0u, .bytes.first = 1, .bytes.second = 2};
    assert(calls == 1 && same[0] == 1 && same[2] == 1);
    assert(points[0].x == 4 && points[0].y == 0 && points[2].x == 4);
    assert(narrowed.whole == 0x55 && both.whole == 0x0201);
    assert(many[0].y == 2 && many[500].x == 1 && many[500].y == 7 && many[998].x == 1 && !many[999].x);
    assert(!grid[0][0] && grid[0][1] == 5 && grid[1][98] == 5 && !grid[1][99] && !grid[2][1]);
}
