// gillie test --io-may-fail --input-size 1
// expect test_many_writes ok
// expect test_read_back failed assertion
// expect test_unchecked_open failed null-dereference
// A write whose result is ignored costs no fork, until what it wrote is read.
#include <assert.h>
#include <stdio.h>

void test_many_writes(void) {
    FILE *file = fopen("table", "w");
    for (int row = 0; file && row < 40; row++)
        fprintf(file, "%d\n", row), puts("row");
}

void test_read_back(void) {
    FILE *file = fopen("pair", "w");
    if (!file)
        return;
    fputs("a", file);
    fputs("b", file);
    if (fclose(file) == 0 && (file = fopen("pair", "r")))
        assert(fgetc(file) != 'b'); //~ assertion
}

void test_unchecked_open(void) { fclose(fopen("settings", "r")); } //~ null-dereference
