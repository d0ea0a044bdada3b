// gillie test
// expect test_copy ok
// expect test_count inconclusive bound
// expect test_whole_string ok
// expect test_longer_than_is_known failed assertion
// expect test_long_variable failed out-of-bounds
// expect test_many_numbers failed out-of-bounds
// With no stated size, a program is `ok` only if no larger input could make it do something new.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_copy(void) {
    for (int c; (c = getchar()) != EOF;)
        putchar(c);
}

void test_count(void) {
    unsigned count = 0;
    while (getchar() != EOF)
        count++;
    assert(count != 1000000);
}

void test_whole_string(void) {
    const char *mode = getenv("MODE");
    if (mode && strcmp(mode, "a-rather-long-name-of-a-mode") == 0)
        puts("found");
}

void test_longer_than_is_known(void) {
    const char *path = getenv("PATH");
    assert(!path || strlen(path) < 50); //~ assertion
}

void test_long_variable(void) {
    char path[1024];
    const char *home = getenv("HOME");
    if (home)
        strcpy(path, home); //~ out-of-bounds
}

void test_many_numbers(void) {
    int values[20], count;
    if (scanf("%d", &count) != 1 || count > 21)
        return;
    for (int at = 0, value; at < count && scanf("%d", &value) == 1; at++)
        values[at] = value; //~ out-of-bounds
}
