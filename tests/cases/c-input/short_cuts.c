// gillie test --input-size 5
// expect test_read_twice ok
// expect test_menu ok
// expect test_short_way_to_the_same_state failed assertion
// A test chooses numbers by value, and counts each as short. It starts again where that matters.
#include <assert.h>
#include <stdio.h>

static int count_numbers(void) {
    int count = 0, number;
    FILE *file = fopen("numbers", "r");
    while (fscanf(file, "%d", &number) == 1)
        count++;
    fclose(file);
    return count;
}

void test_read_twice(void) { assert(count_numbers() == count_numbers()); }

void test_menu(void) {
    for (int choice, is_on = 0; scanf("%d", &choice) == 1;)
        if (choice == 1)
            is_on = !is_on;
}

static int next(void) {
    int number;
    return scanf("%d", &number) == 1 ? number : -1;
}

static int is_accepted(int code) {
    switch (code) {
    case 100: return puts("long");
    case 1: return puts("tiny");
    case 200: return puts("wide");
    }
    return 0;
}

/* Only "1 777" is short enough, and it comes to the same state as "100 777" and "200 777". */
void test_short_way_to_the_same_state(void) {
    if (is_accepted(next()))
        assert(next() != 777); //~ assertion
}
