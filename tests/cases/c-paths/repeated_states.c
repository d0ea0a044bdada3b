// gillie test --unroll 40
// expect test_no_way_out ok
// expect test_busy_for_ever ok
// expect test_local_of_a_callee ok
// expect test_lasting_input ok
// expect test_lasting_flags ok
// expect test_counts_down_from_anything ok
// expect test_counts_down_too_far failed assertion
// expect test_deep_in_a_counter failed assertion
// expect test_state_in_the_heap failed assertion
// expect test_same_values_other_facts failed assertion
// expect test_counts_without_end inconclusive bound
// expect test_meeting_is_no_end inconclusive vacuous
// A path ends at a state that was seen before, and only then.
#include <assert.h>
#include <gillie.h>
#include <stdlib.h>

void test_no_way_out(void) {
    for (int phase = 0;;) {
        if (gillie_bool()) phase = (phase + 1) % 3;
        assert(phase < 3);
    }
}

void test_busy_for_ever(void) {
    for (unsigned char tick = 0;; tick++) assert(tick < 256);
}

static int is_pressed(void) {
    char key[1] = {gillie_char()};
    if (key[0] == 'x') return 1;
    return 0;
}

void test_local_of_a_callee(void) {
    for (int lamp = 0;; lamp ^= is_pressed()) assert(lamp <= 1);
}

void test_lasting_input(void) {
    int limit = gillie_int(), alarm = 0;
    while (gillie_bool())
        if (gillie_int() > limit) alarm = 1;
    assert(!alarm || limit < 2147483647);
}

void test_lasting_flags(void) {
    int a = gillie_int(), b = gillie_int(), c = gillie_int(), d = gillie_int(), e = gillie_int();
    while (gillie_bool()) {
        int held = 0;
        if (a) held++;
        if (b) held++;
        if (c) held++;
        if (d) held++;
        if (e) held++;
        assert(held <= 5);
    }
}

void test_counts_down_from_anything(void) {
    int left = gillie_int();
    while (left > 0)
        if (gillie_bool()) left--;
    assert(left <= 0);
}

void test_counts_down_too_far(void) {
    int left = gillie_int();
    gillie_assume(left > 5);
    while (left > 0)
        if (gillie_bool()) left -= 2;
    assert(left == 0); //~ assertion
}

void test_deep_in_a_counter(void) {
    for (int level = 0;;) {
        if (gillie_bool()) level++;
        else level = 0;
        assert(level < 30); //~ assertion
    }
}

void test_state_in_the_heap(void) {
    int *level = calloc(1, sizeof *level);
    while (gillie_bool()) ++*level, *level %= 8;
    assert(*level != 7); //~ assertion
    free(level);
}

void test_same_values_other_facts(void) {
    int x = gillie_int();
    if (x < 10 && gillie_bool()) return;
    while (gillie_bool()) {}
    assert(x != 3); //~ assertion
}

void test_counts_without_end(void) {
    long rounds = 0;
    while (gillie_bool()) rounds++;
    assert(rounds >= 0);
}

void test_meeting_is_no_end(void) {
    for (int i = 0; i < 4; i++)
        if (gillie_bool()) continue;
    gillie_assume(0);
}
