// gillie test
// expect main ok
// Designators, left-out braces, overriding, ranges, strings and unions give the bytes that gcc gives.
#include <assert.h>
#include <stddef.h>
#include <string.h>

struct point { int x, y; };
struct shape {
    char name[6];
    struct point corners[3];
    union { unsigned colour; unsigned char channels[4]; };
    struct { unsigned closed : 1, layer : 5; signed tilt : 4; };
};
struct packet { short length; char body[]; };

static const struct point origin = {3, 4};
static struct shape flat = {"tri", 1, 2, 3, 4, 5, 6, 0x01020304, 1, 17, -3};
static struct shape picked = {.corners[1].y = 7, 8, 9, .channels[2] = 5, .tilt = 9, .name = {"square"}};
static struct point copies[] = {origin, (struct point){.y = 1}, [4] = {5}};
static int grid[][3] = {{1}, 2, 3, 4, [3][1] = 5, 6, 7};
static int ranged[10] = {[1 ... 8] = 7, [3 ... 4] = 0, 2};
static struct point anew[2] = {[0].x = 1, [0].y = 2, [0] = {9}, [1] = {1, 2}, [1].x = 0};
static struct packet greeting = {3, "hi"};
static const char *words[] = {"one", &"three"[2], "two" + 1};
static int *inside = &grid[1][2], *unnamed = (int[]){4, 5};
static long distance = &ranged[7] - &ranged[2];
static size_t classic = (size_t)&((struct shape *)0)->corners[2].y;
static const int limit = 6;
static int twice = 2 * limit;
static wchar_t wide[] = L"a\u00e9" "z";
static int tentative[];
static int tentative[4];

int main(void)
{
    assert(flat.corners[2].y == 6 && flat.channels[0] == 4 && flat.name[5] == 0);
    assert(flat.closed == 1 && flat.layer == 17 && flat.tilt == -3);
    assert(picked.corners[1].x == 0 && picked.corners[2].x == 8 && picked.corners[2].y == 9);
    assert(picked.colour == 0x50000 && picked.tilt == -7 && picked.name[5] == 'e');
    assert(sizeof copies == 40 && copies[0].y == 4 && copies[1].y == 1 && copies[4].x == 5);
    assert(sizeof grid == 60 && grid[0][1] == 0 && grid[3][2] == 6 && grid[4][0] == 7);
    assert(ranged[2] == 7 && ranged[4] == 0 && ranged[5] == 2 && ranged[8] == 7 && !ranged[9]);
    assert(anew[0].x == 9 && anew[0].y == 0 && anew[1].x == 0 && anew[1].y == 2);
    assert(strcmp(greeting.body, "hi") == 0 && *words[1] == 'r' && *words[2] == 'w');
    assert(*inside == 4 && unnamed[1] == 5 && distance == 5 && classic == 28 && twice == 12);
    assert(sizeof wide == 16 && wide[1] == 0xe9 && wide[2] == 'z' && tentative[3] == 0);

    for (int round = 0; round < 2; round++) {
        struct shape local = {.corners = {[2] = origin, [0].y = round}, .layer = 33};
        char text[8] = "ab\xff", exact[2] = "ab";
        int braced = {round}, *scratch = (int[3]){round};
        assert(local.corners[2].x == 3 && local.corners[0].y == round && local.layer == 1);
        assert(!local.closed && !local.colour && text[2] == -1 && !text[7] && exact[1] == 'b');
        assert(braced == scratch[0] && scratch[2] == 0);
        scratch[2] = text[7] = local.colour = 1;
    }
    return 0;
}
