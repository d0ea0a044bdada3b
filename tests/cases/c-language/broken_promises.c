// gillie test
// expect test_noreturn_by_attribute_returns failed
// expect test_noreturn_only_in_the_prototype failed
// expect test_null_for_a_nonnull_parameter failed
// expect test_null_from_returns_nonnull failed
// expect test_bool_that_is_neither failed
// expect test_promises_are_kept ok
// expect test_frame_of_two_arrays ok large-frame
// expect test_frame_of_variable_length ok large-frame
#include <gillie.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

__attribute__((noreturn)) static void stop(int status)
{
    if (status == 3)
        return; //~ undefined-behaviour
    exit(status);
}

static void give_up(int status) __attribute__((__noreturn__));
static void give_up(int status)
{
    while (status)
        exit(1);
} //~ undefined-behaviour

static int first_or(const int *values, const int *fallback) __attribute__((nonnull(2)));
static int first_or(const int *values, const int *fallback) { return values ? *values : 0; }

__attribute__((returns_nonnull)) static const char *name_of(int code)
{
    return code == 9 ? NULL : "known"; //~ null-dereference
}

void test_noreturn_by_attribute_returns(void) { stop(gillie_int()); }
void test_noreturn_only_in_the_prototype(void) { give_up(gillie_int()); }
void test_null_from_returns_nonnull(void) { name_of(gillie_int()); }

void test_null_for_a_nonnull_parameter(void)
{
    int one = 1;
    first_or(&one, gillie_int() ? &one : NULL); //~ null-dereference
}

int test_bool_that_is_neither(void)
{
    struct { bool ready; } state;
    memset(&state, 0xff, sizeof state);
    return state.ready ? 1 : 0; //~ undefined-behaviour
}

void test_promises_are_kept(void)
{
    int one = 1;
    bool flags[2] = {gillie_int() > 0}, unset[1], copy = unset[0];
    assert(first_or(NULL, &one) == 0 && name_of(1) && flags[0] <= 1);
    stop(0);
}

void test_frame_of_two_arrays(void)
{
    char front[5 << 20], back[5 << 20];
    front[0] = back[0] = 0;
}

void test_frame_of_variable_length(void)
{
    int count = 3 << 20;
    int samples[count];
    samples[0] = 0;
}
