#include <gillie/library.h>

enum { MOST_HANDLERS = 256 };

struct handlers {
    int count;
    void (*list[MOST_HANDLERS])(void);
};

static struct handlers on_normal_exit, on_quick_exit;

static void (*flush_streams)(void);
static _Bool is_exiting;

/* A proof or a scan sees one function, and cannot know which handlers the program has by then. */
static int add(struct handlers *handlers, void (*handler)(void)) {
    if ((!MAY_APPROXIMATE || __gillie_is_concrete(handler)) && !handler)
        __gillie_fail("null-dereference", "the exit handler is null");
    if (!HAS_HISTORY)
        return 0;
    if (handlers->count == MOST_HANDLERS)
        UNSUPPORTED("more than 256 exit handlers are not modelled");
    handlers->list[handlers->count++] = handler;
    return 0;
}

static void run(struct handlers *handlers) {
    if (STATE_IS_HIDDEN)
        __gillie_assuming("what runs when the program exits does not fault");
    if (!HAS_HISTORY)
        return;
    if (is_exiting)
        UNDEFINED("this exits while the program is already exiting; a handler may call `_Exit`");
    is_exiting = 1;
    while (handlers->count > 0)
        handlers->list[--handlers->count]();
    if (handlers == &on_normal_exit && flush_streams)
        flush_streams();
}

int atexit(void (*handler)(void)) { return add(&on_normal_exit, handler); }
int at_quick_exit(void (*handler)(void)) { return add(&on_quick_exit, handler); }
void __gillie_flush_on_exit(void (*flush)(void)) { flush_streams = flush; }

void __gillie_exit_after_handlers(int status) {
    run(&on_normal_exit);
    __gillie_exit(status);
}

void quick_exit(int status) {
    run(&on_quick_exit);
    __gillie_exit(status);
}
