// gillie test --input-size 4
// expect test_digits ok
// expect test_largest failed assertion
// expect test_two_numbers ok
// expect test_wrapped failed assertion
// expect test_bytes ok
// expect test_all_four failed assertion
// expect test_variable ok
// expect test_file ok
// Every input of up to four bytes is tried, and no other.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_digits(void) {
    int number;
    if (scanf("%d", &number) == 1)
        assert(-1000 < number && number < 10000);
}

void test_largest(void) {
    int number;
    if (scanf("%d", &number) == 1)
        assert(number < 9999); //~ assertion
}

void test_two_numbers(void) {
    int first, second;
    if (scanf("%d%d", &first, &second) == 2)
        assert(first < 10 || second < 10);
}

void test_wrapped(void) {
    unsigned number;
    if (scanf("%u", &number) == 1)
        assert(number < 10000); //~ assertion
}

static int length_of(FILE *stream) {
    int length = 0;
    while (getc(stream) != EOF)
        length++;
    return length;
}

void test_bytes(void) { assert(length_of(stdin) <= 4); }
void test_all_four(void) { assert(length_of(stdin) < 4); } //~ assertion

void test_variable(void) {
    const char *name = getenv("USER");
    assert(!name || strlen(name) <= 4);
}

void test_file(void) {
    FILE *file = fopen("scores", "r");
    int length = length_of(file);
    rewind(file);
    assert(length <= 4 && length_of(file) == length);
    fclose(file);
}
