#include "world.h"

int __gillie_note_failure(int failed) {
    int error = CHOSEN(int, "errno", 1, LAST_ERROR), before = errno;
    errno = failed ? error : before;
    return failed;
}

/* A program that never reads `errno` gets this instead. */
int __gillie_ignore_failure(int failed) { return failed; }
