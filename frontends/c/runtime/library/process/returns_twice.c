/* These may return a second time, when the caller's variables have changed since the call. That is
 * not modelled, so a scan goes on from the first return and lists the second as a gap. Were they
 * left with no body, it would take the second return with the variables of the first. */
#include <gillie/library.h>

#define FIRST_RETURN(name, saved)                   \
    if (MAY_APPROXIMATE && !__gillie_unknown_number(saved)) \
        return 0;                                   \
    UNSUPPORTED("`" name "` can return twice, which is not modelled")

int setjmp(void *place) { FIRST_RETURN("setjmp", place); }
int _setjmp(void *place) { FIRST_RETURN("_setjmp", place); }
int __sigsetjmp(void *place, int saves_mask) { FIRST_RETURN("sigsetjmp", place); }
int getcontext(void *context) { FIRST_RETURN("getcontext", context); }
int vfork(void) { FIRST_RETURN("vfork", NULL); }
