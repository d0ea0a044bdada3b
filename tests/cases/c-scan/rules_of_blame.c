// gillie scan
// expect unset_on_one_branch failed
// expect unset_behind_a_macro ok
// expect unset_when_no_case_matches ok
// expect unset_in_one_case failed
// expect null_after_every_kind ok
// expect null_for_two_enums ok
// expect null_for_two_flags failed
// expect private_with_two_flags ok
// expect passes_bad_flags failed
// expect untested_index ok
// expect untested_size ok
// expect untested_count ok
// expect name_from_table ok
// expect one_too_many failed
// expect count_one_too_many failed
// expect bound_is_the_callers ok
// expect one_past_any_size failed
// expect handler_in_a_helper ok
// expect fail_unless ok
// An example on each side of each rule.
#include <stdlib.h>
#include <string.h>

enum kind { LEAF, PAIR };

struct shape {
    enum kind kind;
    int left, right;
};

int unset_on_one_branch(const struct shape *shape)
{
    int side;
    if (shape->left > 0)
        side = shape->left & 7;
    return side + 1; //~ uninitialised
}

#define TAKE_IF_POSITIVE(to, from) if ((from) > 0) (to) = (from) & 7

int unset_behind_a_macro(const struct shape *shape)
{
    int side;
    TAKE_IF_POSITIVE(side, shape->left);
    return side + 1;
}

int unset_when_no_case_matches(int code)
{
    int width;
    switch (code) {
    case 1: width = 8;
    }
    return width + 1;
}

int unset_in_one_case(enum kind kind)
{
    int width;
    switch (kind) {
    case LEAF: width = 8; break;
    case PAIR: break;
    default: width = 0;
    }
    return width + 1; //~ uninitialised
}

int null_after_every_kind(struct shape *shape)
{
    int *side = NULL;
    if (shape->kind == LEAF)
        side = &shape->left;
    else if (shape->kind == PAIR)
        side = &shape->right;
    return *side;
}

int null_for_two_enums(enum kind one, enum kind other)
{
    int cell = 1, *side = NULL;
    if (one == LEAF)
        side = &cell;
    if (other == LEAF)
        return *side;
    return 0;
}

int null_for_two_flags(int one, int other)
{
    int cell = 1, *side = NULL;
    if (one)
        side = &cell;
    if (other)
        return *side; //~ null-dereference
    return 0;
}

static int private_with_two_flags(int one, int other)
{
    int cell = 1, *side = NULL;
    if (one)
        side = &cell;
    if (other)
        return *side;
    return 0;
}

int passes_bad_flags(void)
{
    return private_with_two_flags(0, 1); //~ null-dereference
}

static const int sizes[4] = {1, 2, 4, 8};
static const char *const names[] = {"one", "two", NULL};

int untested_index(int index) { return index < 0 ? 0 : sizes[index]; }

char untested_size(const char *text, size_t length)
{
    char copy[4] = "";
    strncpy(copy, text, length);
    return copy[0];
}

int untested_count(int count)
{
    int cells[2] = {0};
    for (int i = 0; i < count; i++)
        cells[i] = i;
    return cells[0];
}

char name_from_table(unsigned index) { return names[index][0]; }

int one_too_many(unsigned index)
{
    if (index > 4)
        return 0;
    return sizes[index]; //~ out-of-bounds
}

int count_one_too_many(int count)
{
    int cells[16] = {0};
    if (count > 17)
        return -1;
    for (int i = 0; i < count; i++)
        cells[i] = i; //~ out-of-bounds
    return cells[0];
}

int bound_is_the_callers(unsigned index, unsigned count)
{
    if (index >= count)
        return 0;
    return sizes[index];
}

void one_past_any_size(unsigned index, unsigned size)
{
    if (index > size)
        return;
    char *block = malloc(size);
    block[index] = 0; //~ out-of-bounds
    free(block);
}

void fatal(const char *why);

static void fail_unless(int holds)
{
    if (!holds)
        fatal("no");
}

int handler_in_a_helper(unsigned index)
{
    if (index > 9)
        return 0;
    fail_unless(index < 4);
    return sizes[index];
}
