// gillie verify --deny leak
// expect push ok
// expect reverse ok
// expect dispose ok
// A linked list: a constructor, and two loops with their invariants.
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

/*@ pred list(p; values) {
      (p == NULL) * (values == []);
      p -m> struct node { #value; #next } * list(#next; #rest) * (values == #value :: #rest)
    } */

/*@ spec push(head, value) {
      requires: list(head; #values)
      ensures:  list(ret; value :: #values)
    } */
struct node *push(struct node *head, int value)
{
    struct node *node = malloc(sizeof *node);
    node->value = value;
    node->next = head;
    return node;
}

/*@ spec reverse(head) {
      requires: list(head; #values)
      ensures:  list(ret; rev(#values))
    } */
struct node *reverse(struct node *head)
{
    struct node *done = NULL;
    /*@ invariant: list(head; #left) * list(done; #turned) * (#values == rev(#turned) @ #left)
        variant: len(#left) */
    while (head != NULL) {
        struct node *next = head->next;
        head->next = done;
        done = head;
        head = next;
    }
    return done;
}

/*@ spec dispose(head) {
      requires: list(head; #values)
      ensures:  emp
    } */
void dispose(struct node *head)
{
    /*@ invariant: list(head; #left) */
    while (head != NULL) {
        struct node *next = head->next;
        free(head);
        head = next;
    }
}
