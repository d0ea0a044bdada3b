#include <gillie/system.h>

#ifdef __GILLIE_SYSTEM_HEADERS
#include_next <setjmp.h>
/* So that a report names the function as the program does. */
#undef setjmp
#elif !defined _SETJMP_H
#define _SETJMP_H 1

typedef long jmp_buf[sizeof(long) == 8 ? 25 : 39];

int setjmp(jmp_buf);
_Noreturn void longjmp(jmp_buf, int);

#endif
