// gillie test
// expect LLVMFuzzerTestOneInput ok
// It looks only at a header, so one path stands for all long inputs.
#include <stddef.h>

static int divisor;

int LLVMFuzzerInitialize(int *argc, char ***argv) { return (divisor = *argc) && !**argv; }

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) { return size < 2 ? 0 : data[1] / divisor; }
