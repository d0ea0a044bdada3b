// gillie test --deny leak
// expect test_slot_cleared_at_an_input failed leak
// expect test_large_table_loses_an_entry failed leak
// expect test_ring_hangs_on_a_choice failed leak
// expect test_child_of_a_kept_node failed leak
// expect test_owner_is_one_of_two failed leak
// expect test_kept_in_one_place_or_another ok
// expect test_chained_on_collision ok
// expect test_large_table_keeps_both ok
#include <gillie.h>
#include <stdlib.h>

struct node { struct node *next; };
static struct node *slots[4], *table[2048], *left, *right;

static unsigned below(unsigned limit) { return (unsigned)gillie_int() % limit; }

void test_slot_cleared_at_an_input(void)
{
    slots[2] = calloc(1, sizeof(struct node)); //~ leak
    slots[below(4)] = NULL;
}

void test_large_table_loses_an_entry(void)
{
    table[below(2048)] = calloc(1, sizeof(struct node)); //~ leak
    table[below(2048)] = calloc(1, sizeof(struct node));
}

void test_ring_hangs_on_a_choice(void)
{
    struct node *one = malloc(sizeof *one); //~ leak
    struct node *other = malloc(sizeof *other); //~ leak
    int choice = gillie_int();
    one->next = other;
    other->next = one;
    left = choice == 77 ? NULL : one;
}

void test_child_of_a_kept_node(void)
{
    struct node *child = calloc(1, sizeof *child); //~ leak
    int choice = gillie_int();
    left = malloc(sizeof *left);
    left->next = choice < 0 ? NULL : child;
}

void test_owner_is_one_of_two(void)
{
    struct node *one = calloc(1, sizeof *one); //~ leak
    struct node *other = calloc(1, sizeof *other); //~ leak
    int choice = gillie_int();
    left = choice ? one : other;
}

void test_kept_in_one_place_or_another(void)
{
    struct node *node = calloc(1, sizeof *node);
    int choice = gillie_int();
    left = choice ? node : NULL;
    right = choice ? NULL : node;
}

void test_chained_on_collision(void)
{
    for (int i = 0; i < 3; i++) {
        struct node *node = malloc(sizeof *node), **bucket = &slots[below(4)];
        node->next = *bucket;
        *bucket = node;
    }
}

void test_large_table_keeps_both(void)
{
    table[below(1024)] = calloc(1, sizeof(struct node));
    table[1024 + below(1024)] = calloc(1, sizeof(struct node));
}
