// gillie test
// expect test_counts ok
// expect test_one_pattern_fails failed assertion
// expect test_set_on_some_paths failed uninitialised
// expect test_lost_on_one_path ok leak
// expect test_written_at_a_cursor failed out-of-bounds
// Each has 2^32 paths, which can be explored only when they are joined.
#include <assert.h>
#include <gillie.h>
#include <stdlib.h>

#define N 32

static int count_marks(void) {
    unsigned char text[N];
    gillie_bytes(text, N);
    int marks = 0;
    for (int i = 0; i < N; i++)
        if (text[i] == '!') marks++;
    return marks;
}

void test_counts(void) { assert(count_marks() <= N); }

void test_one_pattern_fails(void) {
    unsigned bits = 0;
    for (int i = 0; i < N; i++)
        if (gillie_bool()) bits |= 1u << i;
    assert(bits != 0x5eed1234); //~ assertion
}

int test_set_on_some_paths(void) {
    int last;
    for (int i = 0; i < N; i++)
        if (gillie_char() != ' ') last = i;
    return last + 1; //~ uninitialised
}

void test_lost_on_one_path(void) {
    char *kept = malloc(1);
    if (count_marks() == N) kept = NULL;
    free(kept);
}

void test_written_at_a_cursor(void) {
    char marks[N - 1];
    int used = 0;
    for (int i = 0; i < N; i++)
        if (gillie_bool()) marks[used++] = 1; //~ out-of-bounds
}
