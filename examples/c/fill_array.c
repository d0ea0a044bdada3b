// gillie verify --deny leak
// expect fill ok
// expect new_filled ok
// expect last_of_three ok
// An array of any length is filled in a loop. Ownership moves from raw bytes to values one by one.
#include <stdlib.h>

/*@ spec fill(cells, count, value) {
      requires: bytes(cells, count * sizeof(int))
      ensures:  array(cells, count; #values) *
                (forall #k. 0 <= #k && #k < count => #values[#k] == value)
    } */
void fill(int *cells, size_t count, int value)
{
    /*@ invariant: (i <= count) * array(cells, i; #done) * bytes(cells + i, (count - i) * sizeof(int)) *
                   (forall #k. 0 <= #k && #k < i => #done[#k] == value)
        variant: count - i */
    for (size_t i = 0; i < count; i++)
        cells[i] = value;
}

/*@ spec new_filled(count, value) {
      requires: (count <= 1000000)
      ensures:  heap_array(ret, count; #values) *
                (forall #k. 0 <= #k && #k < count => #values[#k] == value)
    } */
int *new_filled(size_t count, int value)
{
    int *cells = malloc(count * sizeof *cells);
    fill(cells, count, value);
    return cells;
}

/*@ spec last_of_three(value) {
      requires: emp
      ensures:  (ret == value)
    } */
int last_of_three(int value)
{
    int cells[3];
    fill(cells, 3, value);
    return cells[2];
}
