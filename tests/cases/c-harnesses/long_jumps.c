// gillie test
// expect test_zero_arrives_as_one ok
// expect test_passes_an_inner_handler ok
// expect test_retries ok
// expect test_back_into_a_block ok
// expect test_arrays_of_any_length ok
// expect test_runs_no_cleanup ok
// expect test_unwound_local failed
// expect test_returned_frame failed
// expect test_buffer_never_filled failed
// expect test_loses_a_block ok leak
#include <alloca.h>
#include <assert.h>
#include <gillie.h>
#include <setjmp.h>
#include <stdlib.h>

static jmp_buf outer, inner;
static int *kept;

static void leave(int value) {
    int local = 1;
    kept = &local;
    longjmp(outer, value);
}

void test_zero_arrives_as_one(void) {
    int value = gillie_int(), got = setjmp(outer);
    if (got == 0)
        leave(value);
    assert(got == (value ? value : 1));
}

static void guarded(void) {
    if (_setjmp(inner))
        assert(0);
    leave(2);
}

void test_passes_an_inner_handler(void) {
    if (setjmp(outer) == 0)
        guarded(), assert(0);
}

void test_retries(void) {
    sigjmp_buf again;
    volatile int tries = 0;
    int marks[2] = {7, 8};
    sigsetjmp(again, 1);
    int fresh[2] = {tries, 0};
    if (++tries < 3)
        siglongjmp(again, 1);
    assert(fresh[0] == 2 && marks[1] == 8);
}

void test_back_into_a_block(void) {
    {
        int scratch[2];
        if (setjmp(outer)) {
            scratch[1] = 1;
            return;
        }
    }
    leave(1);
}

void test_arrays_of_any_length(void) {
    volatile int size = 2;
    char *early = alloca(2);
    if (setjmp(outer))
        size++;
    char row[size], *late = alloca(2);
    *row = *early = *late = 0;
    if (size == 2)
        goto out;
    return;
out:
    leave(1);
}

static void never(int *unused) { assert(0); }

static void with_cleanup(void) {
    __attribute__((cleanup(never))) int guard = 0;
    leave(1);
}

void test_runs_no_cleanup(void) {
    if (!setjmp(outer))
        with_cleanup();
}

int test_unwound_local(void) {
    if (!setjmp(outer))
        leave(1);
    return *kept; //~ use-after-free
}

static int prepare(void) { return setjmp(inner) ? 1 : 0; }

void test_returned_frame(void) {
    if (!prepare())
        longjmp(inner, 1); //~ undefined-behaviour
}

void test_buffer_never_filled(void) {
    longjmp(inner, 1); //~ undefined-behaviour
}

static void allocates(void) {
    void *block = malloc(4);
    leave(1);
    free(block);
}

void test_loses_a_block(void) {
    if (!setjmp(outer))
        allocates();
}
