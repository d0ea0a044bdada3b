/* Handlers of signals. None arrives from outside and `raise` is not modelled, so none ever runs. */
#include <errno.h>
#include <gillie/library.h>

typedef void (*handler)(int);

enum { KILL = 9, STOP = 19, FIRST_RESERVED = 32, LAST_RESERVED = 33, LAST = 64 };

static handler handlers[LAST + 1];

static handler install(int number, handler wanted) {
    if (WORLD_ANSWERS)
        return (handler)__gillie_unknown_pointer(NULL);
    if (!HAS_HISTORY)
        UNSUPPORTED("a proof does not know the handlers of signals");
    if (!BETWEEN(number, 1, LAST) || number == KILL || number == STOP || BETWEEN(number, FIRST_RESERVED, LAST_RESERVED))
        return errno = EINVAL, (handler)-1;
    __gillie_assuming("no signal arrives from outside");
    handler earlier = handlers[number];
    handlers[number] = wanted;
    return earlier;
}

handler signal(int number, handler wanted) { return install(number, wanted); }

/* What `signal` is under a strict `-std`. */
handler __sysv_signal(int number, handler wanted) { return install(number, wanted); }
