/* These may return a second time, when the caller's variables have changed since the call. Were they
 * left with no body, a scan would take the second return with the variables of the first. */
#include <gillie/library.h>

/* A run and a test come here only by a pointer, since the compiler knows a call of `setjmp`. */
static int first_return(void *place) {
    if (!MAY_APPROXIMATE)
        UNSUPPORTED("`setjmp` is called through a pointer, which C does not allow");
    __gillie_assuming("no `longjmp` comes back to a `setjmp`");
    __gillie_fill(place, 0, 2 * sizeof(long));
    return 0;
}

int setjmp(void *place) { return first_return(place); }
int _setjmp(void *place) { return first_return(place); }
int sigsetjmp(void *place, int saves_mask) { return first_return(place); }
int __sigsetjmp(void *place, int saves_mask) { return first_return(place); }

/* A scan goes on from the first return, and lists the second as a gap. */
#define FIRST_RETURN(name, saved)                   \
    if (MAY_APPROXIMATE && !__gillie_unknown_number(saved)) \
        return 0;                                   \
    UNSUPPORTED("`" name "` can return twice, which is not modelled")

int getcontext(void *context) { FIRST_RETURN("getcontext", context); }
int vfork(void) { FIRST_RETURN("vfork", NULL); }
