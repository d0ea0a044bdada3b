/* For harnesses written for KLEE. */
#ifndef KLEE_H
#define KLEE_H 1

#include <stddef.h>
#include <stdint.h>

void klee_make_symbolic(void *, size_t, const char *);
int klee_int(const char *), klee_range(int, int, const char *);
void klee_assume(uintptr_t), klee_prefer_cex(void *, uintptr_t);
uintptr_t klee_choose(uintptr_t);
unsigned klee_is_symbolic(uintptr_t);
_Noreturn void klee_abort(void), klee_silent_exit(int);
_Noreturn void klee_report_error(const char *, int, const char *, const char *);
void klee_warning(const char *), klee_warning_once(const char *), klee_print_expr(const char *, ...);
void klee_open_merge(void), klee_close_merge(void), klee_stack_trace(void);
void klee_set_forking(unsigned), klee_print_range(const char *, int), klee_mark_global(void *);
void klee_posix_prefer_cex(void *, uintptr_t), klee_define_fixed_object(void *, size_t);
void klee_check_memory_access(const void *, size_t);
size_t klee_get_obj_size(void *);
unsigned klee_is_replay(void);
int klee_get_errno(void);
float klee_get_valuef(float);
double klee_get_valued(double);
long klee_get_valuel(long);
long long klee_get_valuell(long long);
int32_t klee_get_value_i32(int32_t);
int64_t klee_get_value_i64(int64_t);

#define klee_assume(...) __gillie_assume(!!(__VA_ARGS__))
#define klee_assert(...) \
    ((__VA_ARGS__) ? (void)0 : __gillie_fail("assertion", "the assertion `" #__VA_ARGS__ "` fails"))

#endif
