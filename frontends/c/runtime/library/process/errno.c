int errno = 0;

int *__errno_location(void) { return &errno; }

int klee_get_errno(void) { return errno; }
