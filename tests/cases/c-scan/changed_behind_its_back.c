// gillie scan
// expect jumps_back ok
// expect jumps_away_from_null ok
// expect jumps_back_with_a_mask ok
// expect overruns_before_any_jump failed
// expect child_shares_the_stack inconclusive unsupported
// expect lends_its_counter ok
// expect lends_a_heap_cell ok
// expect lends_to_nobody failed
// A variable may change where the function's own text does not show it.
#include <setjmp.h>
#include <stdlib.h>
#include <unistd.h>

void run_events(void);

jmp_buf recovery;
sigjmp_buf recovery_with_mask;

int jumps_back(void)
{
    volatile int done = 0;
    if (setjmp(recovery))
        return 100 / done;
    done = 1;
    run_events();
    return 0;
}

int jumps_back_with_a_mask(void)
{
    char *volatile line = NULL;
    if (sigsetjmp(recovery_with_mask, 1) != 0)
        return *line;
    line = "read";
    run_events();
    return 0;
}

void overruns_before_any_jump(void)
{
    int marks[2];
    if (setjmp(recovery) == 0)
        marks[2] = 1; //~ out-of-bounds
}

int child_shares_the_stack(void)
{
    volatile int status = 0;
    if (vfork() == 0) {
        status = 1;
        _exit(0);
    }
    return 100 / status;
}

struct listener {
    int *count;
};

int lends_its_counter(struct listener *listener)
{
    int count = 0;
    listener->count = &count;
    run_events();
    listener->count = NULL;
    return 100 / count;
}

int lends_a_heap_cell(struct listener *listener)
{
    int *count = listener->count = malloc(sizeof *count);
    run_events();
    return *count > 3;
}

int lends_to_nobody(struct listener *listener)
{
    int count = 0;
    run_events();
    listener->count = &count;
    listener->count = NULL;
    return 100 / count; //~ division-by-zero
}

static void give_up(void) { longjmp(recovery, 1); }

int jumps_away_from_null(void)
{
    int *cell = malloc(sizeof *cell);
    if (!cell)
        give_up();
    *cell = 1;
    free(cell);
    return 0;
}
