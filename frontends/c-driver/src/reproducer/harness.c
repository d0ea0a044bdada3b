/* The harness functions of every dialect. They are weak, so the program's own definitions win.
 * The other names start with `repro_`, so that none is the name of the program's entry point. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define WEAK __attribute__((weak))
#define AS(type, value) ((union { repro_bits bits; type as; }){value}.as)
#define IGNORED(name) WEAK void name(void) {}
#define INPUT(type, name) WEAK type name(void) { return AS(type, repro_next_input().bits); }

static const struct input *repro_next = repro_inputs;

static struct input repro_next_input(void) {
    if (repro_next->size) return *repro_next++;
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
IGNORED(klee_set_forking) IGNORED(klee_print_range) IGNORED(klee_posix_prefer_cex) IGNORED(klee_mark_global)
WEAK unsigned klee_is_replay(void) { return 0; }
WEAK int klee_get_errno(void) { return errno; }
#define SAME(type, suffix) WEAK type klee_get_value##suffix(type value) { return value; }
SAME(float, f) SAME(double, d) SAME(long, l) SAME(long long, ll) SAME(int, _i32) SAME(long long, _i64)

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>

/* The object that a pointer leads into, as the sanitizer knows it. */
struct repro_object { void *start; size_t size; const char *kind; };

static struct repro_object repro_locate(void *pointer) {
    struct repro_object object = {0, 0, ""};
    if (pointer) object.kind = __asan_locate_address(pointer, NULL, 0, &object.start, &object.size);
    return object;
}

static int repro_has_room(void *start, size_t size) {
    struct repro_object object = repro_locate(start);
    return start && size <= object.size && !__asan_region_is_poisoned(start, size);
}

WEAK int __CPROVER_r_ok(void *start, unsigned size) { return repro_has_room(start, size); }
WEAK int __CPROVER_w_ok(void *start, unsigned size) { return repro_has_room(start, size); }
WEAK int __CPROVER_rw_ok(void *start, unsigned size) { return repro_has_room(start, size); }
WEAK int __CPROVER_same_object(void *one, void *other) { return repro_locate(one).start == repro_locate(other).start; }
WEAK int __CPROVER_DYNAMIC_OBJECT(void *pointer) { return *repro_locate(pointer).kind == 'h'; }
WEAK size_t __CPROVER_OBJECT_SIZE(void *pointer) { return repro_locate(pointer).size; }
WEAK size_t __CPROVER_POINTER_OBJECT(void *pointer) { return (size_t)repro_locate(pointer).start; }
WEAK long __CPROVER_POINTER_OFFSET(char *pointer) { return (long)pointer - (long)repro_locate(pointer).start; }
WEAK void __CPROVER_havoc_object(void *pointer) { repro_fill(repro_locate(pointer).start, repro_locate(pointer).size); }
WEAK int __CPROVER_LIVE_OBJECT(void *pointer) { return pointer && !__asan_address_is_poisoned(repro_locate(pointer).start); }

static size_t repro_rest(char *pointer) { return repro_locate(pointer).size - __CPROVER_POINTER_OFFSET(pointer); }
WEAK int __CPROVER_array_equal(void *one, void *other) { return !__builtin_memcmp(one, other, repro_rest(one)); }
WEAK void __CPROVER_array_replace(void *to, void *from) {
    __builtin_memmove(to, from, repro_rest(to) < repro_rest(from) ? repro_rest(to) : repro_rest(from));
}
WEAK void __CPROVER_array_copy(char *to, void *from) {
    __CPROVER_array_replace(to, from);
    if (repro_rest(to) > repro_rest(from)) repro_fill(to + repro_rest(from), repro_rest(to) - repro_rest(from));
}
WEAK size_t klee_get_obj_size(void *pointer) { return repro_locate(pointer).size; }
#endif

WEAK void klee_check_memory_access(const volatile char *start, size_t size) { while (size--) *start++; }
WEAK void __CPROVER_havoc_slice(void *start, unsigned size) { repro_fill(start, size); }
IGNORED(__CPROVER_input) IGNORED(__CPROVER_output) IGNORED(__CPROVER_printf) IGNORED(__CPROVER_cover)
IGNORED(__CPROVER_atomic_begin) IGNORED(__CPROVER_atomic_end) IGNORED(__CPROVER_fence)
IGNORED(__VERIFIER_atomic_begin) IGNORED(__VERIFIER_atomic_end)
WEAK void *__CPROVER_allocate(size_t size, int is_zeroed) { return is_zeroed ? calloc(size, 1) : malloc(size); }
WEAK void __CPROVER_precondition(int holds, const char *what) { repro_check(holds, what); }
WEAK void __CPROVER_postcondition(int holds, const char *what) { repro_check(holds, what); }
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
INPUT(long, klee_choose)
INPUT(long, __builtin_annot_intval)
