// gillie scan
// expect bucket_for_length ok
// expect replaces_after_a_long_walk ok
// expect short_only_for_short_names ok
// expect gain_if_loud ok
// expect amplified ok
// expect set_through_either ok
// expect set_by_index ok
// expect same_cell ok
// expect differs_or_faults ok
// expect set_by_a_callback ok
// expect own_null_beside_other_writes failed
// expect leaves_if_asked ok
// expect cursor_if_any ok
// expect null_unless_it_leaves ok
// A path that was not followed is a way out, unless what is left of it cannot change the fault.
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
};

struct reader {
    int *cursor;
    int count;
};

// A name of 50 to 53 characters is inside the table.
int bucket_for_length(const char *name)
{
    int buckets[4] = {1, 2, 3, 4};
    return buckets[(long)strlen(name) - 50];
}

#define RENEW_IF_LONG(block, length) if ((length) > 9) (block) = malloc(8)

void replaces_after_a_long_walk(const struct node *node)
{
    char *block = malloc(8);
    unsigned length = 0;
    free(block);
    for (; node; node = node->next)
        length++;
    RENEW_IF_LONG(block, length);
    free(block);
}

char *short_only_for_short_names(const char *name)
{
    size_t length = strlen(name);
    return strcpy(malloc(length + (length > 100)), name);
}

static void gain_if_loud(float level, int *gain)
{
    if (level > 0.5f)
        *gain = 2;
}

int amplified(float level)
{
    int gain;
    gain_if_loud(level, &gain);
    return gain + 1;
}

int set_through_either(int *first, int *second)
{
    *first = 0;
    *second = 5;
    return 10 / *first;
}

int set_by_index(int *cells, int one, int other)
{
    cells[one] = 0;
    cells[other] = 5;
    return 10 / cells[one];
}

static int *same_cell(int *one, int *other)
{
    int sum = *one ^ *other;
    if (one == other)
        return one + sum;
    return NULL;
}

int differs_or_faults(int *one, int *other) { return *same_cell(one, other); }

int set_by_a_callback(struct reader *reader, void (*refill)(void))
{
    reader->cursor = NULL;
    refill();
    return *reader->cursor;
}

int own_null_beside_other_writes(struct reader *reader, struct reader *other)
{
    reader->cursor = NULL;
    other->count = 1;
    return *reader->cursor; //~ null-dereference
}

static void leaves_if_asked(const struct reader *reader)
{
    if (reader->count)
        exit(0);
}

static int *cursor_if_any(const struct reader *reader)
{
    return reader->count ? reader->cursor : NULL;
}

int null_unless_it_leaves(const struct reader *reader)
{
    int *cell = cursor_if_any(reader);
    leaves_if_asked(reader);
    return *cell;
}
