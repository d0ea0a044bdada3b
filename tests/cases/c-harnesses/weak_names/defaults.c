#pragma weak on_start
#pragma weak on_stop = ignore
#pragma weak on_idle = ignore
int on_start(void) { return 1; }
int ignore(void) { return 2; }
int on_error(void) __attribute__((weak, alias("ignore")));
int on_retry(void) __attribute__((weak, alias("ignore")));
