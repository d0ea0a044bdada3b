// gillie verify
// expect sets ok
// expect sets_the_wrong_way failed postcondition
// expect lowers ok
// expect two_is_not_true failed postcondition
// expect counts_truths ok
// expect ends_at_zero ok
// expect reads_past_the_end failed
// expect reads_an_optional failed
// expect reads_a_given ok
// expect nulls ok
// expect chooses ok
// expect flag_as_premise failed postcondition
// expect by_lemma ok
// expect truth_lemma ok
// expect steps_by_distance ok
// expect distance_is_no_pointer failed postcondition
// expect in_order ok
// expect gives_nothing ok
// expect flag_at ok
// expect lowers_all ok
// expect toggles_all ok
// expect stores_two failed postcondition
// `true` is 1, 0 beside a pointer is null, and numbers and pointers are truth values, wherever
// they have come from.
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#define NOTHING ((void *)0)

struct node { bool is_last; struct node *next; };

/*@ pred flag(p; on) { p -> bool(on) } */
/*@ spec sets(p) { requires: flag(p; _)  ensures: flag(p; true) } */
void sets(bool *p) { *p = true; }

/*@ spec sets_the_wrong_way(p) { requires: flag(p; _)  ensures: flag(p; #on) * (#on != true) } */
void sets_the_wrong_way(bool *p) { *p = true; }

/*@ spec lowers(p, n) { requires: flag(p; #was) * #was  ensures: flag(p; n < 0) } */
void lowers(bool *p, int n) { *p = *p && n < 0; }

/*@ spec two_is_not_true() { requires: emp  ensures: (ret == #r) * (#r == true) } */
int two_is_not_true(void) { return 2; }

/*@ spec counts_truths(a, b) { requires: emp  ensures: (ret == (a > 0) + (b > 0) + true) } */
int counts_truths(int a, int b) { return (a > 0) + (b > 0) + 1; }

/*@ pred last(n) { n -> struct node { #is_last; #next } * #is_last * (#next == 0) } */
/*@ spec ends_at_zero(n) { requires: last(n)  ensures: last(n) * !ret } */
struct node *ends_at_zero(struct node *n) { return n->next; }

/*@ spec reads_past_the_end(n) { requires: last(n)  ensures: last(n) } */
bool reads_past_the_end(struct node *n) { return n->next->is_last; }

/*@ pred optional(p) { !p; p -> int(_) } */
/*@ spec reads_an_optional(p) { requires: optional(p)  ensures: optional(p) } */
int reads_an_optional(int *p) { return *p; }

/*@ spec reads_a_given(p) { requires: (p == #p) * optional(#p) * #p  ensures: optional(p) } */
int reads_a_given(int *p) { return *p; }

/*@ spec nulls(a) { requires: bytes(a, 16)  ensures: array(a, 2; #ps) * (#ps == [0, NULL]) * (#ps[1] == 0) } */
void nulls(int **a) { a[0] = a[1] = NULL; }

/*@ spec chooses(c, p) { requires: emp  ensures: (ret == (c ? p : 0)) } */
int *chooses(int c, int *p) { return c ? p : NULL; }

/*@ spec flag_as_premise(p) { requires: p -> #on  ensures: p -> #on * (#on == true => ret == 7) } */
int flag_as_premise(bool *p) { return 0; }

/*@ lemma truth_lemma(b, n) { hypothesis: (b == (n > 0)) * b  conclusions: (n >= 1)  proof: skip } */
/*@ spec by_lemma(n) { requires: (n > 0)  ensures: emp } */
void by_lemma(int n) { /*@ apply truth_lemma(true, n) */ }

/*@ spec steps_by_distance(p, q) { requires: (q == p + 2)  ensures: (ret == q - p + 1) * (q - p < 3) } */
long steps_by_distance(int *p, int *q) { return 3; }

/*@ spec distance_is_no_pointer(p, q) { requires: (q == p + 2)  ensures: (ret == q - p + 1) } */
long distance_is_no_pointer(int *p, int *q) { return 6; }

/*@ pred before(a, b) { (a < b) } */
/*@ spec in_order(p) { requires: p -> #a, #b  ensures: p -> #a, #b * before(p, ret) } */
int *in_order(int *p) { return p + 1; }

/*@ spec gives_nothing() { requires: emp  ensures: (ret == NOTHING) } */
char *gives_nothing(void) { return 0; }

/*@ spec flag_at(a, n, i) {
      requires: array(a, n; #vs) * (i < n)
      ensures:  array(a, n; #vs) * (ret == (#vs[i] == true)) } */
bool flag_at(bool *a, size_t n, size_t i) { return a[i]; }

/*@ spec lowers_all(a, n) { requires: bytes(a, n)  ensures: array(a, n; _) } */
void lowers_all(bool *a, size_t n) { memset(a, 0, n); }

/*@ spec toggles_all(a, n) { requires: array(a, n; _)  ensures: array(a, n; _) } */
void toggles_all(bool *a, size_t n)
{
    /*@ invariant: array(a, n; _) */
    for (size_t i = 0; i < n; i++)
        a[i] = !a[i];
}

/*@ spec stores_two(a) { requires: bytes(a, 2)  ensures: array(a, 2; _) } */
void stores_two(bool *a) { memset(a, 2, 2); }
