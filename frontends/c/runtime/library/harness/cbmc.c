/* Calls of CBMC and SV-COMP that only add to a trace, or keep other threads out. */
#include <gillie/library.h>

void __CPROVER_input(const char *name, ...) { (void)name; }
void __CPROVER_output(const char *name, ...) { (void)name; }
void __CPROVER_printf(const char *format, ...) { (void)format; }
void __CPROVER_cover(_Bool holds) { (void)holds; }
void __CPROVER_fence(const char *kind, ...) { (void)kind; }
void __CPROVER_atomic_begin(void) {}
void __CPROVER_atomic_end(void) {}
void __VERIFIER_atomic_begin(void) {}
void __VERIFIER_atomic_end(void) {}

/* It never fails. */
void *__CPROVER_allocate(size_t size, _Bool is_zeroed) {
    if (size > LONG_MAX)
        UNSUPPORTED("`__CPROVER_allocate` is asked for more than any object can hold");
    void *block = __gillie_allocate(size, 16);
    if (is_zeroed)
        __gillie_fill(block, 0, size);
    return block;
}
