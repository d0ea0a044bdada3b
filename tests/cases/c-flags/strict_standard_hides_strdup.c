// gillie test -std=c99
// expect test_undeclared failed|inconclusive
// expect test_builtin ok
// Undeclared, `strdup` returns an int, and the pointer loses its upper half.
#include <stdlib.h>
#include <string.h>

int test_undeclared(void)
{
    char *copy = (char *)strdup("a");
    return copy[0];
}

void test_builtin(void) { char text[2]; *(char *)__builtin_stpcpy(text, "a") = 0; }
