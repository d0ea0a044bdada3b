#include "stream.h"

extern int errno;
const char *__gillie_describe_error(int error);

static void say(const char *text) { __gillie_put(&__gillie_error, text, __gillie_length(text)); }

void perror(const char *prefix) {
    if (prefix && *prefix) {
        say(prefix);
        say(": ");
    }
    /* A symbolic message is never shown, so it is not worth a path for each error. */
    int error = errno;
    if (__gillie_is_concrete(error))
        say(__gillie_describe_error(error));
    say("\n");
}
