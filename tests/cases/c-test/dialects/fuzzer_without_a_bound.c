// gillie test
// expect LLVMFuzzerTestOneInput failed out-of-bounds
// expect test_beside_it ok
// Only a long input has the fault. One path stands for all of those.
#include <stddef.h>

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) { return size > 2000 ? data[size] : 0; }

void test_beside_it(void) {}
