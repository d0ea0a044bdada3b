/* A program that uses `atexit`, `quick_exit`, `setbuf` or `setvbuf` gets the `exit` of atexit.c instead. */
void exit(int status) { __gillie_exit(status); }
void _Exit(int status) { __gillie_exit(status); }
void _exit(int status) { __gillie_exit(status); }
void abort(void) { __gillie_abort(); }
