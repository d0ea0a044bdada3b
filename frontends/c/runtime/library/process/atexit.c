#include <gillie/library.h>

enum { MOST_HANDLERS = 256 };

struct handlers {
    int count;
    void (*list[MOST_HANDLERS])(void);
};

static struct handlers on_normal_exit, on_quick_exit;

static int add(struct handlers *handlers, void (*handler)(void)) {
    if (handlers->count < 0 || handlers->count >= MOST_HANDLERS)
        UNSUPPORTED("more than 256 exit handlers are not modelled");
    handlers->list[handlers->count++] = handler;
    return 0;
}

static void finish(struct handlers *handlers, int status) {
    while (handlers->count > 0)
        handlers->list[--handlers->count]();
    __gillie_exit(status);
}

int atexit(void (*handler)(void)) { return add(&on_normal_exit, handler); }
int at_quick_exit(void (*handler)(void)) { return add(&on_quick_exit, handler); }
void __gillie_exit_after_handlers(int status) { finish(&on_normal_exit, status); }
void quick_exit(int status) { finish(&on_quick_exit, status); }
