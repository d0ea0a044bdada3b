/* Makes many native runs, of which any may be ended by a sanitizer. Forking is slow under ASan, so
   one child goes on until it dies, and the next takes over from there. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Shared with the parent. A run may keep `line` and `steps`, to say how far it came. */
static volatile struct { int run, line, steps; } *progress;

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>

const char *__asan_default_options(void) {
    return "symbolize=0:detect_leaks=0:malloc_context_size=0:quarantine_size_mb=1:" HEAP_FILLING;
}

/* The full report would take longer than the run. */
void __asan_on_error(void) {
    fprintf(stderr, "@fault %s\n", __asan_get_report_description());
    _exit(1);
}
#endif

static void end_run(void) {
    fprintf(stderr, "@line %d\n@steps %d\n@end\n", progress->line, progress->steps);
    progress->line = progress->steps = 0;
    progress->run++;
}

static void run_each(int count, void (*run)(int)) {
    progress = mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    while (progress->run < count) {
        pid_t child = fork();
        if (child < 0)
            abort();
        if (child == 0) {
            for (; progress->run < count; end_run())
                run(progress->run);
            _exit(0);
        }
        wait(NULL);
        if (progress->run < count)
            end_run();
    }
}
