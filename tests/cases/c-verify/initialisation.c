// gillie verify
// expect branches_on_bytes failed uninitialised
// expect promises_a_fresh_value failed postcondition
// expect sets_half failed postcondition
// expect sets_both_halves ok
// expect returns_garbage failed
// expect loop_may_not_run failed uninitialised
// expect temporary_of_a_loop ok
// expect byte_is_small ok
// expect increments_any failed signed-overflow
// expect increments ok
// expect unsigned_wraps failed postcondition
// expect is_even ok
// expect is_positive ok
// expect both_given ok
// expect zeroed ok
// expect zeroes_all_but_one failed postcondition
// expect size_wraps failed
// A value in an assertion is initialised and in the range of its type; bytes are neither.
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/*@ spec branches_on_bytes(p) { requires: bytes(p, 4)  ensures: bytes(p, 4) } */
int branches_on_bytes(int *p) { return *p ? 1 : 2; }

/*@ spec promises_a_fresh_value() { requires: emp  ensures: ret -m> _ } */
int *promises_a_fresh_value(void) { return malloc(sizeof(int)); }

/*@ spec sets_half(p) { requires: p -> uninit  ensures: p -> _ } */
void sets_half(int *p) { *(short *)p = 1; }

/*@ spec sets_both_halves(p) { requires: p -> uninit  ensures: p -> 65537 } */
void sets_both_halves(int *p) { ((short *)p)[0] = 1; ((short *)p)[1] = 1; }

/*@ spec returns_garbage() { requires: emp  ensures: emp } */
int returns_garbage(void) { int x; return x; }

/*@ spec loop_may_not_run(n) { requires: emp  ensures: emp } */
int loop_may_not_run(int n)
{
    int last;
    /*@ invariant: (0 <= i) */
    for (int i = 0; i < n; i++)
        last = i;
    return last > 0;
}

/*@ spec temporary_of_a_loop(n) { requires: emp  ensures: emp } */
unsigned temporary_of_a_loop(int n)
{
    int twice;
    unsigned sum = 0;
    /*@ invariant: emp */
    for (int i = 0; i < n; i++) {
        twice = i / 2;
        sum += twice;
    }
    return sum;
}

/*@ spec byte_is_small(p) { requires: p -> #b  ensures: p -> #b * (ret <= 255) * (0 <= ret) } */
int byte_is_small(unsigned char *p) { return *p; }

/*@ spec increments_any(x) { requires: emp  ensures: (ret == x + 1) } */
int increments_any(int x) { return x + 1; }

/*@ spec increments(x) { requires: (x < INT_MAX)  ensures: (ret == x + 1) } */
int increments(int x) { return x + 1; }

/*@ spec unsigned_wraps(x) { requires: emp  ensures: (ret == x + 1) } */
unsigned unsigned_wraps(unsigned x) { return x + 1; }

/*@ spec is_even(x) { requires: (x == 4)  ensures: (ret == true) } */
bool is_even(int x) { return x % 2 == 0; }

/*@ spec zeroed(n) { requires: (n < 1000)  ensures: heap_block(ret; 4 * n) * zeros(ret, 4 * n) } */
int *zeroed(size_t n) { return calloc(n, sizeof(int)); }

/*@ spec zeroes_all_but_one(p, n) { requires: bytes(p, n) * (0 < n)  ensures: zeros(p, n) } */
void zeroes_all_but_one(char *p, size_t n) { memset(p, 0, n - 1); }

/*@ spec size_wraps(n) { requires: emp  ensures: heap_block(ret; 4 * n) * bytes(ret, 4 * n) } */
int *size_wraps(size_t n) { return malloc(n * sizeof(int)); }

/*@ spec is_positive(x) { requires: emp  ensures: (ret == (x > 0)) } */
int is_positive(int x) { return x > 0; }

/*@ spec both_given(p, n) { requires: p * (n && !(n < 0))  ensures: ret } */
bool both_given(int *p, int n) { return p != NULL && n > 0; }
