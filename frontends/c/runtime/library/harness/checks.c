/* The assumptions and assertions of every dialect, for programs that include no header. */
#define CHECK(holds) ((holds) ? (void)0 : __gillie_fail("assertion", "this assertion fails"))

void gillie_assume(_Bool holds) { __gillie_assume(holds); }
void klee_assume(unsigned long holds) { __gillie_assume(holds != 0); }
void __VERIFIER_assume(int holds) { __gillie_assume(holds != 0); }
void __CPROVER_assume(_Bool holds) { __gillie_assume(holds); }
void ASSUME(_Bool holds) { __gillie_assume(holds); }

void assert(_Bool holds) { CHECK(holds); }
void klee_assert(_Bool holds) { CHECK(holds); }
void __VERIFIER_assert(int holds) { CHECK(holds); }
void ASSERT(_Bool holds) { CHECK(holds); }

void __CPROVER_assert(_Bool holds, const char *description) {
    (void)description;
    CHECK(holds);
}

void reach_error(void) { __gillie_fail("assertion", "`reach_error` is reached"); }
void __VERIFIER_error(void) { __gillie_fail("assertion", "`__VERIFIER_error` is reached"); }

void __assert_fail(const char *text, const char *file, unsigned line, const char *function) {
    (void)text, (void)file, (void)line, (void)function;
    CHECK(0);
}

void __CPROVER_precondition(_Bool holds, const char *description) { (void)description, CHECK(holds); }
void __CPROVER_postcondition(_Bool holds, const char *description) { (void)description, CHECK(holds); }

int __gillie_unbounded_quantifier(void) {
    __gillie_fail("unsupported", "a quantifier is modelled only if its guard bounds its one variable on both sides");
}
