// gillie verify
// expect pick failed postcondition
// expect picks_what_it_set ok
// expect finds_the_last ok
// expect reads_what_was_not_found failed uninitialised
// expect half_set_cell failed
// expect half_set_pointer failed postcondition
// expect cell_behind_a_predicate failed postcondition
// expect spins inconclusive bound
// expect spins_through_a_call failed termination
// expect unchanged ok
// expect calls_what_spins failed termination
// expect counts_in_memory ok
// expect calls_twice ok
// A round of a loop begins in every state that can reach it, and one that repeats is not followed.
#include <stdbool.h>

/*@ spec pick(known, n) { requires: emp  ensures: (ret == 0) } */
int pick(int known, int n)
{
    int unset;
    int best = known ? 7 : unset;
    /*@ invariant: (known == 0 || best == 7) */
    while (n > 0 && !known) {
        best = n;
        n--;
    }
    return known;
}

/*@ spec picks_what_it_set(known, n) { requires: emp  ensures: (ret == 0 || ret == 7) } */
int picks_what_it_set(int known, int n)
{
    int unset;
    int best = known ? 7 : unset;
    /*@ invariant: (known == 0 || best == 7) */
    while (n > 0 && !known)
        best = n--;
    return known ? best : 0;
}

/*@ spec finds_the_last(n) { requires: emp  ensures: (0 <= ret) } */
int finds_the_last(int n)
{
    int last;
    bool found = false;
    /*@ invariant: (0 <= i) * (!found || 0 <= last) */
    for (int i = 0; i < n; i++)
        found = true, last = i;
    return found ? last : 0;
}

/*@ spec reads_what_was_not_found(n) { requires: emp  ensures: emp } */
int reads_what_was_not_found(int n)
{
    int last;
    bool found = false;
    /*@ invariant: (0 <= i) * (!found || 0 <= last) */
    for (int i = 0; i < n; i++)
        found = true, last = i;
    return last > 0;
}

/*@ spec half_set_cell(known, n) { requires: emp  ensures: (ret == 0) } */
int half_set_cell(int known, int n)
{
    int unset, cell, *p = &cell;
    *p = known ? 7 : unset;
    /*@ invariant: (known == 0 || cell == 7) */
    while (n > 0 && !known)
        *p = n--;
    return known;
}

/*@ spec half_set_pointer(p, n) { requires: emp  ensures: (ret == 0) } */
int half_set_pointer(int *p, int n)
{
    int *unset;
    int *q = p ? p : unset;
    /*@ invariant: (!p || q == p) */
    for (; n > 0 && !p; n--)
        q = 0;
    return p != 0;
}

/*@ pred maybe(p, is_set) { (is_set == 0) * bytes(p, 4); (is_set != 0) * p -> int(7) } */
/*@ spec cell_behind_a_predicate(known, n) { requires: (0 <= n)  ensures: (ret == 0) } */
int cell_behind_a_predicate(int known, int n)
{
    int unset, cell, *p = &cell;
    *p = known ? 7 : unset;
    /*@ invariant: maybe(p, known) */
    while (n > 0 && !known)
        *p = n--;
    return known;
}

/*@ spec spins(n) { requires: emp  ensures: emp } */
void spins(int n)
{
    int turn = 0;
    while (n > 0)
        turn = (turn + 1) % 3;
}

/*@ spec unchanged(p) { requires: p -> #v  ensures: p -> #v } */
int unchanged(int *p) { return *p; }

/*@ spec spins_through_a_call(p) { requires: p -> 1  variant: 0  ensures: p -> _ } */
void spins_through_a_call(int *p)
{
    int seen;
    while (*p)
        seen = unchanged(p);
}

/*@ spec calls_what_spins() { requires: emp  variant: 0  ensures: emp } */
void calls_what_spins(void) { spins(1); }

static void count_to(int *p, int limit) { while (*p < limit) ++*p; }

/*@ spec counts_in_memory() { requires: emp  ensures: (ret == 40) } */
int counts_in_memory(void) { int n = 0; count_to(&n, 40); return n; }

static int four(void) { int i = 0; while (i < 4) i++; return i; }

/*@ spec calls_twice() { requires: emp  ensures: (ret == 36) } */
int calls_twice(void)
{
    int sum = 0;
    for (int round = 0; round < 9; round++)
        sum += four();
    return sum;
}
