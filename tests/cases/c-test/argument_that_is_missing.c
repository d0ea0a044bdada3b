// gillie test
// expect main failed
// The run with no arguments is still made.
#include <stdlib.h>

int main(int argc, char **argv) {
    return atoi(argv[1]); //~ null-dereference
}
