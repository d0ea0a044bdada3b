// gillie test
// expect test_own_file ok
// expect test_own_variable ok
// expect test_other_variable failed
// expect test_clock failed
// A program knows what it wrote itself. The rest is input.
#include <gillie.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void test_own_file(void) {
    int written = gillie_int(), read;
    FILE *file = fopen("first", "w");
    fwrite(&written, sizeof written, 1, file);
    fclose(file);
    assert(rename("first", "second") == 0 && !fopen("first", "r"));
    file = fopen("second", "r");
    assert(fread(&read, sizeof read, 1, file) == 1 && read == written);
    assert(fputc('x', file) == EOF && ferror(file));
    fclose(file);
}

void test_own_variable(void) {
    setenv("MODE", "fast", 1);
    setenv("MODE", "slow", 0);
    assert(strcmp(getenv("MODE"), "fast") == 0);
    unsetenv("MODE");
    assert(!getenv("MODE"));
}

void test_other_variable(void) { assert(!getenv("HOME")); } //~ assertion

void test_clock(void) { assert(time(NULL) % 2 == 0); } //~ assertion
