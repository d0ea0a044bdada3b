/* KLEE's other calls. Those that only steer its search or its logs do nothing. */

void klee_abort(void) { __gillie_fail("assertion", "`klee_abort` is reached"); }

void klee_report_error(const char *file, int line, const char *message, const char *suffix) {
    (void)file, (void)line, (void)message, (void)suffix;
    __gillie_fail("assertion", "`klee_report_error` is reached");
}

void klee_silent_exit(int status) { __gillie_exit(status); }

unsigned long klee_choose(unsigned long count) {
    unsigned long choice = __gillie_choose(count, "klee_choose");
    __gillie_assume(choice < count);
    return choice;
}

unsigned klee_is_symbolic(unsigned long value) { return !__gillie_is_concrete(value); }
void klee_prefer_cex(void *object, unsigned long holds) { (void)object, (void)holds; }
void klee_warning(const char *message) { (void)message; }
void klee_warning_once(const char *message) { (void)message; }
void klee_print_expr(const char *message, ...) { (void)message; }
void klee_stack_trace(void) {}
void klee_open_merge(void) {}
void klee_close_merge(void) {}

void klee_set_forking(unsigned is_on) { (void)is_on; }
void klee_print_range(const char *name, int value) { (void)name, (void)value; }
void klee_posix_prefer_cex(void *object, unsigned long holds) { (void)object, (void)holds; }
void klee_mark_global(void *object) { (void)object; }
unsigned klee_is_replay(void) { return 0; }

/* KLEE picks one value. Keeping them all covers whichever it would pick. */
float klee_get_valuef(float value) { return value; }
double klee_get_valued(double value) { return value; }
long klee_get_valuel(long value) { return value; }
long long klee_get_valuell(long long value) { return value; }
int klee_get_value_i32(int value) { return value; }
long long klee_get_value_i64(long long value) { return value; }
