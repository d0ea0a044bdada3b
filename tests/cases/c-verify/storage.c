// gillie verify
// expect clear ok
// expect discard ok
// expect keep ok
// expect clears_a_local ok
// expect clears_a_constant failed precondition
// expect writes_a_literal failed read-only
// expect discards_a_local failed precondition
// expect gives_a_local_away failed missing-resource
// expect returns_a_local failed postcondition
// expect reads_constants ok
// expect counts ok
// expect trusts_an_initialiser failed missing-resource
// expect global_is_distinct ok
// expect may_be_the_global failed postcondition
// expect fresh_is_distinct ok
// A specification cannot hide that memory is read-only, on the stack, global or gone.
#include <stdlib.h>

static const int limit = 10;
static int counter;

/*@ spec clear(p) { requires: p -> _  ensures: p -> 0 } */
void clear(int *p) { *p = 0; }

/*@ spec discard(p) { requires: p -m> _  ensures: emp } */
void discard(int *p) { free(p); }

/*@ spec keep(p) { requires: p -> _  ensures: emp } */
void keep(int *p) { (void)p; }

/*@ spec clears_a_local() { requires: emp  ensures: (ret == 0) } */
int clears_a_local(void) { int x = 1; clear(&x); return x; }

/*@ spec clears_a_constant() { requires: emp  ensures: emp } */
void clears_a_constant(void) { clear((int *)&limit); }

/*@ spec writes_a_literal() { requires: emp  ensures: emp } */
void writes_a_literal(void) { char *text = "ab"; text[0] = 'c'; }

/*@ spec discards_a_local() { requires: emp  ensures: emp } */
void discards_a_local(void) { int x = 1; discard(&x); }

/*@ spec gives_a_local_away() { requires: emp  ensures: emp } */
void gives_a_local_away(void) { int x = 1; keep(&x); }

/*@ spec returns_a_local() { requires: emp  ensures: ret -> 1 } */
int *returns_a_local(void) { int x = 1; int *p = &x; return p; }

/*@ spec reads_constants() { requires: emp  ensures: (ret == 10 + 'b') } */
int reads_constants(void) { return *(const volatile int *)&limit + "ab"[1]; }

/*@ spec counts() { requires: &counter -> #n * (#n < 100)  ensures: &counter -> #n + 1 } */
void counts(void) { counter++; }

/*@ spec trusts_an_initialiser() { requires: emp  ensures: (ret == 0) } */
int trusts_an_initialiser(void) { return counter; }

/*@ spec global_is_distinct(p) { requires: &counter -> #n * p -> _  ensures: &counter -> #n * p -> 0 } */
void global_is_distinct(int *p) { *p = 0; }

/*@ spec may_be_the_global(p) { requires: p -> #x  ensures: p -> #x * (ret == 0) } */
int may_be_the_global(int *p) { return p == &counter; }

/*@ spec fresh_is_distinct(p) { requires: emp  ensures: (ret == 1) } */
int fresh_is_distinct(int *p) { int *q = malloc(4); int differ = p != q; free(q); return differ; }
