// gillie scan
// expect copy ok
// expect copy_without_terminator failed
// expect copy_to_small_buffer ok
// expect overflows_the_small_buffer failed
// A copy that is one byte short for every length is the function's fault; a long string is the caller's.
#include <stdlib.h>
#include <string.h>

char *copy(const char *text)
{
    char *own = malloc(strlen(text) + 1);
    return strcpy(own, text);
}

char *copy_without_terminator(const char *text)
{
    char *own = malloc(strlen(text));
    return strcpy(own, text); //~ out-of-bounds
}

char copy_to_small_buffer(const char *text)
{
    char buffer[8];
    strcpy(buffer, text);
    return buffer[0];
}

char overflows_the_small_buffer(void)
{
    return copy_to_small_buffer("a rather long text"); //~ out-of-bounds
}
