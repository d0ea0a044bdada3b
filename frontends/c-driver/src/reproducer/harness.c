/* The harness functions of every dialect. They are weak, so the program's own definitions win.
 * The other names start with `repro_`, so that none is the name of the program's entry point. */

#include <stdio.h>
#include <stdlib.h>

#define WEAK __attribute__((weak))
#define AS(type, value) ((union { unsigned __int128 bits; type as; }){value}.as)
#define IGNORED(name) WEAK void name(void) {}
#define INPUT(type, name) WEAK type name(void) { return AS(type, repro_next_input().bits); }

static struct input repro_next_input(void) {
    static const struct input *next = repro_inputs;
    if (next->size) return *next++;
    fprintf(stderr, "The inputs ran out: the program went past the fault unnoticed.\n");
    exit(0);
}

static void repro_fill(void *start, size_t size) {
    for (size_t done = 0; done < size;) {
        struct input input = repro_next_input();
        for (unsigned byte = 0; byte < input.size && done < size; byte++)
            ((unsigned char *)start)[done++] = (unsigned char)(input.bits >> 8 * byte);
    }
}

static void repro_assume(int holds) {
    if (holds) return;
    fprintf(stderr, "An assumption is false: the program has left the path that gillie took.\n");
    exit(0);
}

static void repro_check(int holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "Assertion failed: %s\n", what);
    abort();
}

WEAK const char *__asan_default_options(void) {
    return "detect_stack_use_after_return=1:detect_invalid_pointer_pairs=2:handle_abort=1:"
           "allocator_may_return_null=1";
}

/* A pointer left behind on the stack would hide a leak. */
WEAK const char *__lsan_default_options(void) { return "use_stacks=0:use_registers=0"; }

void __gillie_assume(int holds) { repro_assume(holds); }
void __gillie_fail(const char *kind, const char *what) { repro_check(0, what); }

WEAK void gillie_bytes(void *start, size_t size) { repro_fill(start, size); }
WEAK void gillie_assume(int holds) { repro_assume(holds); }

WEAK void __VERIFIER_nondet_memory(void *start, size_t size) { repro_fill(start, size); }
WEAK void __VERIFIER_assume(int holds) { repro_assume(holds); }
WEAK void __VERIFIER_assert(int holds) { repro_check(holds, "__VERIFIER_assert"); }
WEAK void __VERIFIER_error(void) { repro_check(0, "__VERIFIER_error"); }
WEAK void reach_error(void) { repro_check(0, "reach_error"); }

WEAK void klee_make_symbolic(void *start, size_t size, const char *name) { repro_fill(start, size); }
WEAK void klee_assume(int holds) { repro_assume(holds); }
WEAK void klee_assert(int holds) { repro_check(holds, "klee_assert"); }
WEAK void klee_abort(void) { repro_check(0, "klee_abort"); }
WEAK void klee_silent_exit(int status) { _Exit(0); }
WEAK void klee_report_error(const char *file, int line, const char *what, const char *suffix) {
    repro_check(0, what);
}
WEAK unsigned klee_is_symbolic(void) { return 0; }
IGNORED(klee_prefer_cex) IGNORED(klee_warning) IGNORED(klee_warning_once) IGNORED(klee_print_expr)
IGNORED(klee_open_merge) IGNORED(klee_close_merge) IGNORED(klee_stack_trace)

WEAK void __CPROVER_assume(int holds) { repro_assume(holds); }
WEAK void __CPROVER_assert(int holds, const char *what) { repro_check(holds, what); }

WEAK void ASSUME(int holds) { repro_assume(holds); }
WEAK void ASSERT(int holds) { repro_check(holds, "ASSERT"); }

INPUT(long, klee_int)
WEAK int klee_range(int low, int high, const char *name) {
    int value = (int)repro_next_input().bits;
    repro_check(low < high, "klee_range");
    return value;
}
WEAK long klee_choose(long count) { return klee_range(0, (int)count, ""); }
INPUT(long, __builtin_annot_intval)
