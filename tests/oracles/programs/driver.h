/* Runs generated programs natively, each input in a process of its own. */
#pragma once
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Shared with the parent, which reads it after a sanitizer has ended the child. */
static volatile int *current_line;

#define AT *current_line = __LINE__;

/* Keeps gcc from folding an operation away before UBSan sees it. */
#define V(x) ({ volatile __auto_type opaque = (x); opaque; })

const char *__asan_default_options(void) {
    return "symbolize=0:detect_leaks=0:print_legend=0:print_summary=0:fast_unwind_on_fatal=1";
}

static void prepare(void) {
    current_line = mmap(NULL, sizeof(int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static void try_all_inputs(unsigned long (*function)(int, int)) {
    for (int a = -1; a <= 2; a++) {
        for (int b = 0; b <= 2; b++) {
            if (fork() == 0) {
                fprintf(stderr, "@returned %lu\n", function(a, b));
                _exit(0);
            }
            wait(NULL);
            fprintf(stderr, "@line %d\n@end\n", *current_line);
        }
    }
}
