// gillie verify
// expect visit ok
// expect increment ok
// expect decrement ok
// expect needs_more ok
// expect keeps_the_cell ok
// expect passes_a_stronger_one ok
// expect passes_a_wrong_result failed precondition
// expect passes_one_that_needs_more failed precondition
// expect passes_one_that_keeps_memory failed precondition
// expect passes_one_with_no_specification failed precondition
// expect passes_null failed precondition
// expect calls_any_pointer failed
#include <stddef.h>

typedef void (*raiser)(int *);
/*@ spec raiser(p) { requires: p -> #v * (#v < 100) ensures: p -> #w * (#v < #w) } */

/*@ spec visit(f, p) { requires: (f : raiser) * p -> 0 ensures: p -> #w * (0 < #w) } */
void visit(raiser f, int *p) { f(p); }

/*@ spec increment(p) { requires: p -> #v * (#v < 1000) ensures: p -> #v + 1 } */
void increment(int *p) { ++*p; }
/*@ spec decrement(p) { requires: p -> #v * (-1000 < #v) ensures: p -> #v - 1 } */
void decrement(int *p) { --*p; }
/*@ spec needs_more(p) { requires: p -> #v * (#v < 50) ensures: p -> #v + 1 } */
void needs_more(int *p) { ++*p; }
/*@ spec keeps_the_cell(p) { requires: p -> _ ensures: emp } */
void keeps_the_cell(int *p) { *p = 100; }
static void unspecified(int *p) { *p = 0; }

/*@ spec passes_a_stronger_one() { requires: emp ensures: (0 < ret) } */
int passes_a_stronger_one(void) { int n = 0; visit(increment, &n); return n; }
/*@ spec passes_a_wrong_result() { requires: emp ensures: emp } */
void passes_a_wrong_result(void) { int n = 0; visit(decrement, &n); }
/*@ spec passes_one_that_needs_more() { requires: emp ensures: emp } */
void passes_one_that_needs_more(void) { int n = 0; visit(needs_more, &n); }
/*@ spec passes_one_that_keeps_memory() { requires: emp ensures: emp } */
void passes_one_that_keeps_memory(void) { int n = 0; visit(keeps_the_cell, &n); }
/*@ spec passes_one_with_no_specification() { requires: emp ensures: emp } */
void passes_one_with_no_specification(void) { int n = 0; visit(unspecified, &n); }
/*@ spec passes_null() { requires: emp ensures: emp } */
void passes_null(void) { int n = 0; visit(NULL, &n); }
/*@ spec calls_any_pointer(f, p) { requires: p -> 0 ensures: emp } */
void calls_any_pointer(raiser f, int *p) { f(p); }
