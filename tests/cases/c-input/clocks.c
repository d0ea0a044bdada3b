// gillie test
// expect test_never_goes_back ok
// expect test_may_move_on failed assertion
// expect test_same_seed ok
// expect test_constant_seed_after_the_clock ok
#include <assert.h>
#include <stdlib.h>
#include <time.h>

void test_never_goes_back(void) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    clock_gettime(CLOCK_MONOTONIC, &end);
    assert(end.tv_sec > start.tv_sec || (end.tv_sec == start.tv_sec && end.tv_nsec >= start.tv_nsec));
}

void test_may_move_on(void) {
    time_t start = time(NULL);
    assert(time(NULL) == start); //~ assertion
}

void test_same_seed(void) {
    unsigned seed = time(NULL);
    srand(seed);
    int first = rand();
    srand(seed);
    assert(rand() == first);
}

void test_constant_seed_after_the_clock(void) {
    srand(time(NULL));
    rand();
    srand(1);
    assert(rand() == 1804289383);
}
