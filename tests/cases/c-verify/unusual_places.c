// gillie verify
// expect trusts_one_clause failed postcondition
// expect specified_late failed postcondition
// A clause may name a global, and a specification counts wherever it stands.
int counter;

/*@ pred which(p, k) { (p == &counter) * (k == -1); (p == NULL) * (k == 1) } */

/*@ spec trusts_one_clause(p, k) { requires: which(p, k) ensures: 0 <= ret } */
int trusts_one_clause(int *p, int k) { return k; }

int specified_late(int x) /*@ spec specified_late(x) { requires: true ensures: ret == 1 } */
{
    return 0;
}
