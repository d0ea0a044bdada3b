// gillie scan
// expect share ok
// expect shares_among_none failed
// expect positive ok
// expect passes_zero failed
// expect pick ok
// expect picks_too_far failed
// expect swap ok
// expect swaps_with_itself ok
// expect move ok
// expect moves_onto_itself failed
// expect depth ok
// expect sum ok
// expect sums_past_the_end failed
// expect is_large ok
// expect passes_unset failed
// expect always_overflows failed
// A fault is reported once: in the function that has it, or at the call that brings it about.
#include <assert.h>
#include <limits.h>
#include <stdlib.h>

int share(int total, int people) { return total / people; }

int shares_among_none(int total)
{
    return share(total, 0); //~ division-by-zero
}

int positive(int n)
{
    assert(n > 0);
    return n;
}

int passes_zero(void)
{
    return positive(0); //~ assertion
}

int pick(int index)
{
    int table[4] = {1, 2, 3, 4};
    return table[index];
}

int picks_too_far(void) { return pick(4); } //~ out-of-bounds

void swap(int *a, int *b)
{
    int kept = *a;
    *a = *b;
    *b = kept;
}

int swaps_with_itself(void)
{
    int cell = 3;
    swap(&cell, &cell);
    return 6 / cell;
}

int move(int *from, int *to)
{
    *to = *from;
    free(from);
    return *to;
}

int moves_onto_itself(void)
{
    int *cell = calloc(1, sizeof *cell);
    return move(cell, cell); //~ use-after-free
}

struct tree {
    struct tree *left, *right;
};

unsigned depth(const struct tree *t)
{
    if (t == NULL)
        return 0;
    unsigned left = depth(t->left), right = depth(t->right);
    return 1 + (left > right ? left : right);
}

unsigned sum(const unsigned *cells, int count)
{
    unsigned total = 0;
    for (int i = 0; i < count; i++)
        total += cells[i];
    return total;
}

unsigned sums_past_the_end(void)
{
    unsigned cells[20] = {0};
    return sum(cells, 21); //~ out-of-bounds
}

int is_large(const int *cell) { return *cell > 100; }

int passes_unset(void)
{
    int cell;
    return is_large(&cell); //~ uninitialised
}

int always_overflows(int step)
{
    int most = INT_MAX;
    int next = step + 1;
    return most + 1 - next; //~ signed-overflow
}
