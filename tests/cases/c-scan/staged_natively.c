// gillie scan
// expect walk_to_null failed null-dereference
// expect after_two_answers failed double-free
// expect by_value failed division-by-zero
// expect counts_calls failed out-of-bounds
// expect heated failed division-by-zero
// Each needs something else of a reproducer: a linked heap, stubs, a struct, a static local, a float.
#include <stdlib.h>

struct node {
    struct node *next;
    int value;
};

extern int verbose;
int fetch(int *value), is_ready(void);
double temperature(float scale, int *unit);

static int walk_to_null(struct node *list)
{
    if (list->next->next == NULL && list->value == 7 && verbose == -2)
        return list->next->next->value; //~ null-dereference
    return 0;
}

int (*exported)(struct node *) = walk_to_null;

void after_two_answers(void)
{
    int value = 0;
    if (fetch(&value) != 3 || !is_ready())
        return;
    char *block = malloc(1);
    if (value == 40)
        free(block);
    free(block); //~ double-free
}

struct ratio {
    int above, below;
};

int by_value(struct ratio ratio)
{
    if (ratio.above == 9 && ratio.below == 0)
        return ratio.above / ratio.below; //~ division-by-zero
    return 0;
}

int counts_calls(void)
{
    static int calls, seen[4];
    if (++calls == 4)
        return seen[calls]; //~ out-of-bounds
    return 0;
}

int heated(void)
{
    int unit = 1;
    temperature(2.0f, &unit);
    return unit == 0 ? 1 / unit : 0; //~ division-by-zero
}
