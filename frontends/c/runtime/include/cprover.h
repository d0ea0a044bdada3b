/* The functions of CBMC harnesses, which also work undeclared. */
#ifndef __GILLIE_CPROVER_H
#define __GILLIE_CPROVER_H 1

void __CPROVER_assume(_Bool), __CPROVER_assert(_Bool, const char *);

#endif
