// gillie scan
// expect rename_to ok
// expect renames_then_overruns failed
// expect clear_if_any ok
// expect clears_then_reads ok
// expect drop_and_sum ok
// expect sums_too_many failed
// expect counts_far failed
// expect polls_for_ever ok
// expect release_all ok
// expect releases_then_overruns failed
// Whatever a helper or a long loop does, what follows it is still looked at.
#include <stdlib.h>

struct item {
    char *name;
    int size;
};

void rename_to(struct item *item, char *name)
{
    free(item->name);
    item->name = name;
}

int renames_then_overruns(struct item *item, char *name)
{
    int sizes[2] = {0, 0};
    rename_to(item, name);
    rename_to(item, NULL);
    return sizes[2]; //~ out-of-bounds
}

static void clear_if_any(struct item *item)
{
    if (item != NULL)
        item->size = 0;
}

char *clears_then_reads(struct item *item)
{
    clear_if_any(item);
    return item->name;
}

// Its summary forks on null before it comes to a loop that only the caller can count.
static unsigned drop_and_sum(char *old, const unsigned *cells, const struct item *item)
{
    unsigned sum = 0;
    free(old);
    for (int i = 0; i < item->size; i++)
        sum += cells[i];
    return sum;
}

unsigned sums_too_many(char *old, struct item *item, const unsigned *cells)
{
    unsigned sums[2];
    item->size = 10;
    sums[2] = drop_and_sum(old, cells, item); //~ out-of-bounds
    return sums[0];
}

unsigned counts_far(void)
{
    unsigned sum = 0, *cell = malloc(sizeof *cell);
    for (unsigned i = 0; i < 200000; i++)
        sum += i;
    free(cell);
    return sum + *cell; //~ use-after-free
}

void poll_once(int *state);

void polls_for_ever(void)
{
    int state = 0;
    while (1)
        poll_once(&state);
}

void release_all(char **names)
{
    for (int i = 0; i < 12; i++)
        free(names[i]);
}

char releases_then_overruns(char **names)
{
    char mark[2] = "x";
    release_all(names);
    return mark[2]; //~ out-of-bounds
}
