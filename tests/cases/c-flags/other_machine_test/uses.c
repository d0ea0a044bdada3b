extern long table[2];
static long *const alias = table;
int width(void);

/*@ spec test_callee() { requires: emp ensures: ret == 8 } */
int test_callee(void) { return width(); }

/*@ spec test_global() { requires: emp ensures: emp } */
long *test_global(void) { return table; }

long test_through_a_pointer(void) { return 1 / (*alias - 4); }

/*@ spec test_apart() { requires: emp ensures: ret == 1 } */
int test_apart(void) { return 1; }
