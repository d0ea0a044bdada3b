// gillie scan --deny suspect
// expect frees_each ok
// expect takes_a_long ok
// expect frees_the_first failed suspect
#include <stdlib.h>
#include <string.h>
struct link { struct link *next; };
struct chain { struct link *first, *last; int count; };

#define UNLINK(chain, link) \
    do { \
        if ((link) == (chain)->first) \
            (chain)->count--; \
    } while (0)

// Only a chain with a cycle has its first link twice.
void frees_each(struct chain *chain, struct link *link)
{
    struct link *next = link->next;
    UNLINK(chain, link);
    free(link);
    if (next) {
        UNLINK(chain, next);
        free(next->next);
    }
}

struct queue { size_t item_size; char *items; };

static void pop(struct queue *queue, void *item) { memcpy(item, queue->items, queue->item_size); }

// The size of an item is the caller's to set.
long takes_a_long(struct queue *queue)
{
    long item;
    pop(queue, &item);
    return item;
}

// The function's own test says that the two pointers are one.
int frees_the_first(struct chain *chain, struct link *link, const int *reads)
{
    int count = 0;
    if (link == chain->first)
        count++;
    free(link);
    if (*reads)
        count += chain->first->next != NULL;
    return count;
}
