// gillie test
// expect main failed
// The run with no arguments is made too.
#include <stdlib.h>

int main(int argc, char **argv) {
    return atoi(argv[1]); //~ null-dereference
}
