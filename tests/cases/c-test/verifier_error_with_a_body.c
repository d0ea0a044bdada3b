// gillie test
// expect main failed
// An SV-COMP task defines its own error and assumption functions.
extern void abort(void);
extern unsigned int __VERIFIER_nondet_uint(void);
void reach_error(void) {}
void assume_abort_if_not(int condition) { if (!condition) abort(); }

void __VERIFIER_assert(int condition)
{
    if (!condition) {
    ERROR: { reach_error(); abort(); } //~ assertion
    }
}

int main(void)
{
    unsigned n = __VERIFIER_nondet_uint(), x = n, y = 0;
    assume_abort_if_not(n < 6);
    while (x > 0)
        x--, y += x == 4 ? 2 : 1;
    __VERIFIER_assert(y == n);
    return 0;
}
