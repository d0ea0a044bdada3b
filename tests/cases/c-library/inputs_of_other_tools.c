// gillie test
// expect test_memory_of_a_struct failed assertion
// expect test_unknown_filler inconclusive unsupported
// expect test_name_that_ends_in_a_width inconclusive unsupported
// expect test_choice_among_none ok
// expect test_backward_range failed assertion
// expect test_count_for_a_size failed assertion
// expect test_part_of_a_member failed assertion
// expect test_whole_parts ok
// expect test_silent_exit ok
// expect test_too_many_inputs inconclusive bound
// expect test_too_many_for_the_object failed out-of-bounds
// A built-in of a harness does what its own tool does, or is not followed.
#include <gillie.h>
#include <klee/klee.h>

void __VERIFIER_nondet_memory(void *, size_t), nondet_fill(int *);
unsigned gillie_crc32(const char *);

struct packet { int length; char body[8]; };

void test_memory_of_a_struct(void) {
    struct packet packet = {0};
    __VERIFIER_nondet_memory(&packet, sizeof packet);
    assert(packet.body[7] != 'x');
}

void test_unknown_filler(void) {
    int number = 0;
    nondet_fill(&number);
    assert(number == 0);
}

void test_name_that_ends_in_a_width(void) { gillie_crc32("a"); }
void test_choice_among_none(void) { assert(klee_choose(gillie_bool()) == 0); }
void test_backward_range(void) { klee_range(5, 1, "n"); }

void test_count_for_a_size(void) {
    int numbers[4];
    klee_make_symbolic(numbers, 4, "numbers");
}

void test_part_of_a_member(void) {
    struct packet packet;
    klee_make_symbolic(packet.body, sizeof packet.body - 1, "body");
}

void test_whole_parts(void) {
    struct packet packets[2];
    char *bytes = packets[0].body;
    klee_make_symbolic(&packets[1], sizeof packets[1], "last");
    klee_make_symbolic(&packets[0].length, sizeof(int), "length");
    klee_make_symbolic(bytes, 3, "bytes");
}

void test_silent_exit(void) { klee_silent_exit(0); }

void test_too_many_inputs(void) {
    static char image[256 << 20];
    gillie_bytes(image, sizeof image);
}

void test_too_many_for_the_object(void) {
    char header[4];
    gillie_bytes(header, 256 << 20);
}
