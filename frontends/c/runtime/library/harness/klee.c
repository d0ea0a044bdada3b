/* KLEE's other calls. Those that only steer its search or its logs do nothing. */
int klee_range(int, int, const char *);

void klee_abort(void) { __gillie_fail("assertion", "`klee_abort` is reached"); }

void klee_report_error(const char *file, int line, const char *message, const char *suffix) {
    (void)file, (void)line, (void)message, (void)suffix;
    __gillie_fail("assertion", "`klee_report_error` is reached");
}

void klee_silent_exit(int status) { __gillie_exit(status); }

unsigned long klee_choose(unsigned long count) {
    if (count > 2147483647)
        __gillie_fail("unsupported", "`klee_choose` among more than INT_MAX values is not modelled");
    return (unsigned long)klee_range(0, (int)count, "klee_choose");
}

unsigned klee_is_symbolic(unsigned long value) { return !__gillie_is_concrete(value); }
void klee_prefer_cex(void *object, unsigned long holds) { (void)object, (void)holds; }
void klee_warning(const char *message) { (void)message; }
void klee_warning_once(const char *message) { (void)message; }
void klee_print_expr(const char *message, ...) { (void)message; }
void klee_stack_trace(void) {}
void klee_open_merge(void) {}
void klee_close_merge(void) {}
