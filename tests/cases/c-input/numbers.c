// gillie test
// expect test_checked_count ok
// expect test_menu ok
// expect test_unchecked failed uninitialised
// expect test_operator failed division-by-zero
// expect test_float failed out-of-bounds
// expect test_number_then_byte ok
// expect test_space_before_the_end failed assertion
// `scanf` chooses a number by its value, so a program that reads a few is proved for input of any size.
#include <assert.h>
#include <ctype.h>
#include <stdio.h>

void test_checked_count(void) {
    int values[4], count;
    if (scanf("%d", &count) != 1 || count < 1 || count > 4)
        return;
    for (int at = 0; at < count; at++)
        if (scanf("%d", &values[at]) != 1)
            return;
}

void test_menu(void) {
    int choice, is_on = 0;
    while (scanf("%d", &choice) == 1 && choice != 0)
        if (choice == 1)
            is_on = !is_on;
}

void test_unchecked(void) {
    int age;
    scanf("%d", &age);
    printf("%d\n", age); //~ uninitialised
}

void test_operator(void) {
    unsigned left, right;
    char sign;
    if (scanf("%u %c %u", &left, &sign, &right) == 3 && sign == '/')
        printf("%u\n", left / right); //~ division-by-zero
}

void test_float(void) {
    int bins[10] = {0};
    float score;
    if (scanf("%f", &score) == 1 && score >= 0 && score <= 100)
        bins[(int)score / 10]++; //~ out-of-bounds
}

void test_number_then_byte(void) {
    int number;
    if (scanf("%d", &number) == 1)
        assert(!isdigit(getchar()));
}

void test_space_before_the_end(void) {
    int number;
    if (scanf("%d", &number) == 1 && !feof(stdin))
        assert(scanf("%d", &number) != EOF); //~ assertion
}
