// gillie verify
// expect grow ok
// expect reads_the_old_block failed use-after-free
// expect zeroed_array ok
// expect fills_bytes ok
// expect literal_length ok
// expect copies_a_literal ok
// expect prints ok
// expect asserts ok
// expect asserts_too_much failed assertion
// expect exits_on_error ok
// The bundled library is executed in a proof, on the memory that the proof owns.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*@ spec grow(a, n) {
      requires: heap_array(a, n; #vs) * (0 < n) * (n < 1000)
      ensures:  heap_block(ret; 8 * n) * array(ret, n; #vs) * bytes(ret + n, 4 * n) } */
int *grow(int *a, size_t n) { return realloc(a, 2 * n * sizeof *a); }

/*@ spec reads_the_old_block(a) { requires: a -m> #x  ensures: ret -m> #x, uninit } */
int *reads_the_old_block(int *a) { int *b = realloc(a, 8); b[1] = *a; return b; }

/*@ spec zeroed_array(n) {
      requires: (n < 1000)
      ensures:  heap_array(ret, n; #vs) * (forall #k. 0 <= #k && #k < n => #vs[#k] == 0) } */
long *zeroed_array(size_t n) { return calloc(n, sizeof(long)); }

/*@ spec fills_bytes(p, n, i) { requires: bytes(p, n) * (i < n)  ensures: array(p, n; #vs) * (#vs[i] == 'x') } */
void fills_bytes(char *p, size_t n, size_t i) { memset(p, 'x', n); }

/*@ spec literal_length() { requires: emp  ensures: (ret == 5) } */
size_t literal_length(void) { return strlen("hello"); }

/*@ spec copies_a_literal(to) { requires: bytes(to, 3)  ensures: array(to, 3; ['h', 'i', 0]) } */
void copies_a_literal(char *to) { strcpy(to, "hi"); }

/*@ spec prints(x) { requires: emp  ensures: emp } */
void prints(int x) { printf("x is %d\n", x); puts("done"); }

/*@ spec asserts(x) { requires: (0 < x)  ensures: emp } */
void asserts(int x) { assert(x != 0); }

/*@ spec asserts_too_much(x) { requires: (0 <= x)  ensures: emp } */
void asserts_too_much(int x) { assert(x != 0); }

/*@ spec exits_on_error(x) { requires: emp  ensures: (0 <= ret) } */
int exits_on_error(int x) { if (x < 0) exit(1); return x; }
