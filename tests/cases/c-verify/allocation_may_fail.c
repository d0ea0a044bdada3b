// gillie verify --malloc-may-fail
// expect boxed ok
// expect unchecked failed null-dereference
// expect trusts_errno failed postcondition
// expect claims_errno inconclusive unsupported
// A proof must cope with a null allocation, but need not own the errno that it sets.
#include <errno.h>
#include <stdlib.h>

/*@ spec boxed(v) { requires: emp  ensures: ret -m> v; !ret } */
int *boxed(int v) { int *p = malloc(sizeof *p); if (p) *p = v; return p; }

/*@ spec unchecked(v) { requires: emp  ensures: ret -m> v } */
int *unchecked(int v) { int *p = malloc(sizeof *p); *p = v; return p; }

/*@ spec trusts_errno() { requires: emp  ensures: (ret == 0) } */
int trusts_errno(void) { errno = 0; free(boxed(1)); return errno; }

/*@ spec claims_errno() { requires: &errno -> 0  ensures: &errno -> 0 } */
void claims_errno(void) { free(boxed(1)); }
