// gillie test
// expect test_row_runs_into_the_next failed
// expect test_member_read_before_its_start failed
// expect test_element_of_an_inner_array_of_structs failed
// expect test_row_of_variable_length failed
// expect test_pointer_to_a_row failed
// expect test_union_member_is_shorter_than_the_union failed
// expect test_last_member_of_an_anonymous_struct_in_the_middle failed
// expect test_last_member_does_not_run_backwards failed
// expect test_last_member_runs_on ok
// expect test_union_at_the_end_runs_on ok
// expect test_pointers_are_only_computed ok
// expect test_every_index_inside ok
#include <gillie.h>
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
struct shape { int sides; struct point corners[3]; int colour[2]; };
struct text { int length; char letters[1]; };

static int below(int limit)
{
    int index = gillie_int();
    gillie_assume(0 <= index && index < limit);
    return index;
}

void test_row_runs_into_the_next(void)
{
    char grid[3][4] = {0};
    grid[1][below(5)]++; //~ out-of-bounds
}

int test_member_read_before_its_start(void)
{
    struct { int count; int items[2]; int spare; } bag = {0};
    return bag.items[below(3) - 1]; //~ out-of-bounds
}

void test_element_of_an_inner_array_of_structs(void)
{
    struct shape *shape = calloc(1, sizeof *shape);
    for (int i = 0; i <= 3; i++)
        shape->corners[i].y = i; //~ out-of-bounds
    free(shape);
}

void test_row_of_variable_length(void)
{
    int width = 2 + below(2);
    int cells[2][width];
    cells[0][2] = 1; //~ out-of-bounds
}

void test_pointer_to_a_row(void)
{
    int flat[8], (*rows)[4] = (int (*)[4])flat;
    4[rows[0]] = 0; //~ out-of-bounds
}

void test_union_member_is_shorter_than_the_union(void)
{
    union { char bytes[4]; long whole; } word = {.whole = 0};
    word.bytes[below(8)] = 1; //~ out-of-bounds
}

void test_last_member_of_an_anonymous_struct_in_the_middle(void)
{
    struct { struct { int used; int slots[2]; }; int limit; } pool = {0};
    pool.slots[below(3)] = 1; //~ out-of-bounds
}

void test_last_member_does_not_run_backwards(void)
{
    struct text text = {0};
    text.letters[below(2) - 1] = 0; //~ out-of-bounds
}

void test_last_member_runs_on(void)
{
    struct text *text = malloc(sizeof *text + 20);
    text->letters[below(21)] = 'a';
    free(text);
}

void test_union_at_the_end_runs_on(void)
{
    struct { int tag; union { char bytes[2]; short words[2]; } body; } *packet = malloc(64);
    packet->body.words[below(20)] = 1;
    free(packet);
}

void test_pointers_are_only_computed(void)
{
    struct shape shape = {0};
    int grid[2][2] = {{1, 2}, {3, 4}};
    for (struct point *corner = shape.corners; corner != &shape.corners[3]; corner++)
        corner->x = 1;
    assert((&grid[0][0])[3] == 4 && sizeof shape.corners[7] == 8 && (&grid[0])[1][0] == 3);
}

void test_every_index_inside(void)
{
    struct shape shapes[2] = {0};
    shapes[below(2)].corners[below(3)] = shapes[1].corners[2];
}
