// gillie verify
// expect find ok
// expect text_length ok
// expect clears_by_pointer ok
// expect grid ok
// expect at_least_once ok
// expect toggles ok
// expect writes_outside_the_invariant failed missing-resource
// expect changes_a_local_behind_its_back failed missing-resource
// expect jumps_into_the_body failed
// expect scratch_each_round ok
// expect counts_the_wrong_way failed termination
// expect search ok
// expect reverse ok
// Invariants on every kind of loop, and on the ways out of one.
#include <stdbool.h>
#include <stddef.h>

/*@ spec find(a, n, v) {
      requires: array(a, n; #vs)
      ensures:  array(a, n; #vs) * (ret < n) * (#vs[ret] == v);
                array(a, n; #vs) * (ret == n) * (forall #k. 0 <= #k && #k < n => #vs[#k] != v) } */
size_t find(const int *a, size_t n, int v)
{
    size_t i = 0;
    /*@ invariant: array(a, n; #vs) * (i <= n) * (forall #k. 0 <= #k && #k < i => #vs[#k] != v) */
    for (; i < n; i++) {
        if (a[i] != v)
            continue;
        break;
    }
    return i;
}

/*@ spec text_length(s, size) {
      requires: array(s, size; #cs) * (0 < size) * (#cs[size - 1] == 0)
      ensures:  array(s, size; #cs) * (#cs[ret] == 0) } */
size_t text_length(const char *s, size_t size)
{
    const char *end = s;
    /*@ invariant: array(s, size; #cs) * (end == s + #i) * (0 <= #i) * (#i < size) */
    while (*end)
        end++;
    return end - s;
}

/*@ spec clears_by_pointer(a, n) { requires: bytes(a, 4 * n)  ensures: zeros(a, 4 * n) } */
void clears_by_pointer(int *a, size_t n)
{
    /*@ invariant: (p == a + #i) * (0 <= #i) * (#i <= n) * zeros(a, 4 * #i) * bytes(p, 4 * (n - #i)) */
    for (int *p = a; p < a + n; p++)
        *p = 0;
}

/*@ spec grid(rows) { requires: (0 <= rows) * (rows <= 1000)  ensures: (ret == 3 * rows) } */
int grid(int rows)
{
    int cells = 0;
    /*@ invariant: (0 <= r) * (r <= rows) * (cells == 3 * r) variant: rows - r */
    for (int r = 0; r < rows; r++) {
        /*@ invariant: (0 <= c) * (c <= 3) * (cells == 3 * r + c) variant: 3 - c */
        for (int c = 0; c < 3; c++)
            cells++;
    }
    return cells;
}

/*@ spec at_least_once(n) { requires: (0 < n)  ensures: (ret == n) } */
int at_least_once(int n)
{
    int i = 0;
    /*@ invariant: (i < n) */
    do
        i++;
    while (i < n);
    return i;
}

/*@ spec toggles(n) { requires: emp  ensures: (ret <= 1) } */
bool toggles(unsigned n)
{
    bool on = false;
    /*@ invariant: emp */
    while (n--)
        on = !on;
    return on;
}

/*@ spec writes_outside_the_invariant(p, n) { requires: p -> 1  ensures: p -> 1 } */
void writes_outside_the_invariant(int *p, unsigned n)
{
    /*@ invariant: emp */
    while (n--)
        *p = 2;
}

/*@ spec changes_a_local_behind_its_back(n) { requires: emp  ensures: (ret == 1) } */
int changes_a_local_behind_its_back(unsigned n)
{
    int x = 1, *p = &x;
    /*@ invariant: emp */
    while (n--)
        *p = 2;
    return x;
}

/*@ spec jumps_into_the_body(n) { requires: (0 <= n)  ensures: (ret <= n) } */
int jumps_into_the_body(int n)
{
    int i = n;
    if (n == 3)
        goto inside;
    /*@ invariant: (i <= n) */
    while (i < n) {
    inside:
        i++;
    }
    return i;
}

/*@ spec scratch_each_round(n) { requires: emp  ensures: emp } */
void scratch_each_round(unsigned n)
{
    /*@ invariant: emp */
    while (n--) {
        int scratch[2] = {1, 2};
        if (scratch[n & 1] == 7)
            return;
    }
}

/*@ spec counts_the_wrong_way(n) { requires: emp  ensures: emp } */
void counts_the_wrong_way(unsigned n)
{
    /*@ invariant: emp variant: n */
    while (n != 0)
        n -= 2;
}

/*@ spec search(a, n, v) {
      requires: array(a, n; #vs) * (forall #j, #k. 0 <= #j && #j <= #k && #k < n => #vs[#j] <= #vs[#k])
      ensures:  array(a, n; #vs) * (ret <= n) *
                (forall #k. 0 <= #k && #k < ret => #vs[#k] < v) *
                (forall #k. ret <= #k && #k < n => v <= #vs[#k]) } */
size_t search(const int *a, size_t n, int v)
{
    size_t low = 0, high = n;
    /*@ invariant: array(a, n; #vs) * (low <= high) * (high <= n) *
                   (forall #k. 0 <= #k && #k < low => #vs[#k] < v) *
                   (forall #k. high <= #k && #k < n => v <= #vs[#k])
        variant: high - low */
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (a[middle] < v)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/*@ spec reverse(a, n) {
      requires: array(a, n; #vs)
      ensures:  array(a, n; #ws) * (forall #k. 0 <= #k && #k < n => #ws[#k] == #vs[n - 1 - #k]) } */
void reverse(int *a, size_t n)
{
    /*@ invariant: array(a, n; #ws) * (i <= n / 2) *
                   (forall #k. 0 <= #k && #k < n =>
                       #ws[#k] == (#k < i || n - i <= #k ? #vs[n - 1 - #k] : #vs[#k])) */
    for (size_t i = 0; i < n / 2; i++) {
        int kept = a[i];
        a[i] = a[n - 1 - i];
        a[n - 1 - i] = kept;
    }
}
