// gillie scan
// expect length ok
// expect largest ok
// expect frees_twice_after_a_walk failed
// expect overflows_after_a_walk failed
// expect overflows_after_a_search failed
// expect fills_too_many failed
// expect reads_unset_after_a_walk failed
// expect indexes_by_length ok
// expect last_of_list ok
// A fault after a loop is manifest when more rounds could not change it, and only then.
#include <stdlib.h>
#include <string.h>

struct node {
    int value;
    struct node *next;
};

unsigned length(const struct node *n)
{
    unsigned count = 0;
    for (; n != NULL; n = n->next)
        count++;
    return count;
}

int largest(const int *cells, int count)
{
    int best = cells[0];
    for (int i = 1; i < count; i++)
        if (cells[i] > best)
            best = cells[i];
    return best;
}

unsigned frees_twice_after_a_walk(const struct node *n)
{
    char *scratch = malloc(8);
    unsigned count = length(n);
    free(scratch);
    free(scratch); //~ double-free
    return count;
}

unsigned overflows_after_a_walk(const struct node *n)
{
    char label[4];
    unsigned count = length(n);
    memcpy(label, "total", 6); //~ out-of-bounds
    return count;
}

int overflows_after_a_search(const int *cells)
{
    int results[2];
    int best = largest(cells, 12);
    results[2] = best; //~ out-of-bounds
    return best;
}

int fills_too_many(int count)
{
    int cells[16] = {0};
    if (count > 17)
        return -1;
    for (int i = 0; i < count; i++)
        cells[i] = i; //~ out-of-bounds
    return cells[0];
}

int reads_unset_after_a_walk(const struct node *n)
{
    int limit;
    unsigned count = length(n);
    return count > 2 * (unsigned)limit; //~ uninitialised
}

// Only a caller whose list has from 10 to 13 nodes is safe, and there is such a caller.
int indexes_by_length(const struct node *n)
{
    int table[4] = {1, 2, 3, 4};
    return table[length(n) - 10];
}

int last_of_list(const struct node *n)
{
    const struct node *last = NULL;
    for (; n != NULL; n = n->next)
        last = n;
    return last->value;
}
