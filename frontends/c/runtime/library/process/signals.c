/* Handlers of signals. None arrives from outside and `raise` is not modelled, so none ever runs. */
#include <errno.h>
#include <gillie/library.h>

typedef void (*handler)(int);

enum { KILL = 9, STOP = 19, FIRST_RESERVED = 32, LAST_RESERVED = 33, LAST = 64 };

/* glibc's `sigset_t` and `struct sigaction`. */
struct set {
    unsigned long words[1024 / __LONG_WIDTH__];
};

struct action {
    handler function;
    struct set mask;
    int flags;
    void (*restorer)(void);
};

static struct action actions[LAST + 1];

static int is_signal(int number) {
    if (!HAS_HISTORY)
        UNSUPPORTED("a proof does not know the handlers of signals");
    if (BETWEEN(number, 1, LAST) && !BETWEEN(number, FIRST_RESERVED, LAST_RESERVED))
        return 1;
    errno = EINVAL;
    return 0;
}

static int exchange(int number, const struct action *wanted, struct action *earlier) {
    if (!is_signal(number) || (wanted && (number == KILL || number == STOP)))
        return errno = EINVAL, -1;
    __gillie_assuming("no signal arrives from outside");
    struct action before = actions[number];
    if (wanted)
        actions[number] = *wanted;
    if (earlier)
        *earlier = before;
    return 0;
}

static handler install(int number, handler wanted) {
    if (WORLD_ANSWERS)
        return (handler)__gillie_unknown_pointer(NULL);
    struct action action = {wanted};
    return exchange(number, &action, &action) == 0 ? action.function : (handler)-1;
}

int sigaction(int number, const struct action *wanted, struct action *earlier) { return exchange(number, wanted, earlier); }
int sigemptyset(struct set *set) { return *set = (struct set){0}, 0; }

int sigaddset(struct set *set, int number) {
    if (!is_signal(number))
        return -1;
    set->words[(number - 1) / __LONG_WIDTH__] |= 1UL << (number - 1) % __LONG_WIDTH__;
    return 0;
}

handler signal(int number, handler wanted) { return install(number, wanted); }
