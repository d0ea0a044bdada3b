extern int started;
__attribute__((constructor)) static void start(void) { started = 1; }
