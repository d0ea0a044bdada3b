// gillie scan
// expect lookup ok
// expect through_hook ok
// expect after_toggle ok
// expect past_the_limit failed out-of-bounds
// expect checked_read ok
// expect passes_null ok
// expect fatal ok
#include <stdlib.h>

static struct { int size; int order[2]; } layout = {2, {1, 0}};
static void (*release)(void *) = free;
static int limit = 4, toggled, shared = 4;

int *limit_of_shared(void) { return &shared; }
void toggle(void) { toggled = !toggled; }

int lookup(void)
{
    int pair[2] = {0, 0};
    return layout.size > 2 ? pair[2] : pair[layout.order[0]];
}

void through_hook(void) { release(malloc(1)); }

int after_toggle(void)
{
    int cells[4] = {0};
    return toggled == 1 && shared == 3 ? cells[shared] : 0;
}

int past_the_limit(void)
{
    int cells[4] = {0};
    return cells[limit]; //~ out-of-bounds
}

void die(const char *why, ...) __attribute__((noreturn));
extern void (*on_fatal)(void);

_Noreturn void fatal(void) { on_fatal(); }

int checked_read(const int *cell)
{
    if (!cell)
        die("no cell");
    return *cell;
}

int passes_null(void) { return checked_read(NULL); }
