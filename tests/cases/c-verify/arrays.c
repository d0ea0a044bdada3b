// gillie verify
// expect get ok
// expect gets_one_past failed missing-resource
// expect gets_before failed missing-resource
// expect set ok
// expect set_changes_nothing failed postcondition
// expect exchange ok
// expect indices_may_meet failed postcondition
// expect split ok
// expect join ok
// expect halves_overlap failed postcondition
// expect gets_from_the_back ok
// expect nothing_at_null ok
// expect empty_may_be_null failed postcondition
// expect copy ok
// expect drop_first ok
// expect drop_first_by_memcpy failed overlap
// expect from_a_table ok
// expect from_a_prefix ok
// expect from_too_long_a_prefix failed precondition
// expect counts_in_memory ok
// expect largest ok
// expect sets_a_low_byte ok
// Arrays of symbolic length split and join at symbolic indices.
#include <stdlib.h>
#include <string.h>

/*@ spec get(a, n, i) { requires: array(a, n; #vs) * (i < n)  ensures: array(a, n; #vs) * (ret == #vs[i]) } */
int get(const int *a, size_t n, size_t i) { return a[i]; }

/*@ spec gets_one_past(a, n, i) { requires: array(a, n; #vs) * (i <= n)  ensures: array(a, n; #vs) } */
int gets_one_past(const int *a, size_t n, size_t i) { return a[i]; }

/*@ spec gets_before(a, n, i) { requires: array(a, n; #vs) * (i < n)  ensures: array(a, n; #vs) } */
int gets_before(const int *a, int n, int i) { return a[i]; }

/*@ spec set(a, n, i, v) {
      requires: array(a, n; #vs) * (i < n)
      ensures:  array(a, n; lsub(#vs, 0, i) @ [v] @ lsub(#vs, i + 1, n - i - 1)) } */
void set(int *a, size_t n, size_t i, int v) { a[i] = v; }

/*@ spec set_changes_nothing(a, n, i) { requires: array(a, n; #vs) * (i < n)  ensures: array(a, n; #vs) } */
void set_changes_nothing(int *a, size_t n, size_t i) { a[i] = 0; }

/*@ spec exchange(a, n, i, j) {
      requires: array(a, n; #vs) * (i < n) * (j < n)
      ensures:  array(a, n; #ws) * (#ws[i] == #vs[j]) * (#ws[j] == #vs[i]) } */
void exchange(int *a, size_t n, size_t i, size_t j) { int kept = a[i]; a[i] = a[j]; a[j] = kept; }

/*@ spec indices_may_meet(a, n, i, j) {
      requires: array(a, n; _) * (i < n) * (j < n)
      ensures:  array(a, n; _) * (ret == 1) } */
int indices_may_meet(int *a, size_t n, size_t i, size_t j) { a[i] = 1; a[j] = 2; return a[i]; }

/*@ spec split(a, n, k) {
      requires: array(a, n; #vs) * (k <= n)
      ensures:  array(a, k; #front) * array(a + k, n - k; #back) * (#vs == #front @ #back) } */
void split(int *a, size_t n, size_t k) {}

/*@ spec join(a, n, m) {
      requires: array(a, n; #front) * array(a + n, m; #back)
      ensures:  array(a, n + m; #front @ #back) } */
void join(int *a, size_t n, size_t m) {}

/*@ spec halves_overlap(a, n, k) {
      requires: array(a, n; _) * (k < n)
      ensures:  array(a, k + 1; _) * array(a + k, n - k; _) } */
void halves_overlap(int *a, size_t n, size_t k) {}

/*@ spec gets_from_the_back(a, n, k) {
      requires: array(a, n; #vs) * (k < n)
      ensures:  array(a, n; #vs) * (ret == #vs[k]) } */
int gets_from_the_back(int *a, size_t n, size_t k) { return get(a + k, n - k, 0); }

/*@ spec nothing_at_null() { requires: emp  ensures: emp } */
void nothing_at_null(void) { split(NULL, 0, 0); }

/*@ spec empty_may_be_null(a, n) { requires: array(a, n; #vs)  ensures: array(a, n; #vs) * (ret == 1) } */
int empty_may_be_null(int *a, size_t n) { return a != NULL; }

/*@ spec copy(to, from, n) {
      requires: bytes(to, n * sizeof(int)) * array(from, n; #vs)
      ensures:  array(to, n; #vs) * array(from, n; #vs) } */
void copy(int *to, const int *from, size_t n) { memcpy(to, from, n * sizeof *to); }

/*@ spec drop_first(a, n) {
      requires: array(a, n; #first :: #rest)
      ensures:  array(a, n - 1; #rest) * (a + n - 1) -> _ } */
void drop_first(int *a, size_t n) { memmove(a, a + 1, (n - 1) * sizeof *a); }

/*@ spec drop_first_by_memcpy(a, n) { requires: array(a, n; _) * (0 < n)  ensures: array(a, n; _) } */
void drop_first_by_memcpy(int *a, size_t n) { memcpy(a, a + 1, (n - 1) * sizeof *a); }

/*@ spec from_a_table(i) { requires: (i < 3)  ensures: (ret == 10 * (i + 1)) } */
int from_a_table(size_t i) { int table[] = {10, 20, 30}; return get(table, 3, i); }

/*@ spec from_a_prefix(n) { requires: (0 < n) * (n <= 2)  ensures: (ret == 5) } */
int from_a_prefix(size_t n) { int table[4]; table[0] = table[1] = 5; return get(table, n, 0); }

/*@ spec from_too_long_a_prefix(n) { requires: (0 < n) * (n <= 3)  ensures: emp } */
int from_too_long_a_prefix(size_t n) { int table[4]; table[0] = table[1] = 5; return get(table, n, 0); }

/*@ spec counts_in_memory(n) { requires: (0 <= n)  ensures: (ret == n) } */
int counts_in_memory(int n)
{
    int count = 0, *p = &count;
    /*@ invariant: (count <= n) variant: n - count */
    while (*p < n)
        ++*p;
    return count;
}

/*@ spec largest(a, n) {
      requires: array(a, n; #vs) * (0 < n)
      ensures:  array(a, n; #vs) * (forall #k. 0 <= #k && #k < n => #vs[#k] <= ret) } */
int largest(const int *a, size_t n)
{
    int best = a[0];
    /*@ invariant: array(a, n; #vs) * (i <= n) * (forall #k. 0 <= #k && #k < i => #vs[#k] <= best) */
    for (size_t i = 1; i < n; i++)
        if (a[i] > best)
            best = a[i];
    return best;
}

/*@ spec sets_a_low_byte(a, n, i) {
      requires: array(a, n; #vs) * (i < n) * (#vs[i] == 256)
      ensures:  array(a, n; #ws) * (#ws[i] == 257) } */
void sets_a_low_byte(int *a, size_t n, size_t i) { *(char *)&a[i] = 1; }
