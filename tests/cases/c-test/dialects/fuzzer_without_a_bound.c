// gillie test
// expect LLVMFuzzerTestOneInput inconclusive unsupported
// expect test_beside_it ok
// Only an input of more than 16 bytes has the fault, so no smaller ones can prove anything.
#include <stddef.h>

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) { return size > 20 ? data[size] : 0; }

void test_beside_it(void) {}
