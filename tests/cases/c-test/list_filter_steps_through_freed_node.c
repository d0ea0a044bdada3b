// gillie test
// expect main failed
// A macro's loop reads the next pointer of a node that its body freed.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node { struct node *next; int value; };

#define EACH(node, list) for (struct node *node = (list); node; node = node->next)

int main(void)
{
    struct node *list = NULL, **link = &list;
    for (int i = 0; i < 2; i++) {
        struct node *node = malloc(sizeof *node);
        *node = (struct node){.next = list, .value = __VERIFIER_nondet_int()};
        list = node;
    }
    EACH(node, list) { //~ use-after-free
        if (node->value % 7 == 3) {
            *link = node->next;
            free(node);
        } else {
            link = &node->next;
        }
    }
    return 0;
}
