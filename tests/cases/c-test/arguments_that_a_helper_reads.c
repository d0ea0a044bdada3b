// gillie test
// expect main inconclusive unsupported
// Only the run with no arguments is made, and another could go otherwise.
static int is_verbose(char **words) { return words[1] != 0; }

int main(int argc, char **argv) { return 1 / !is_verbose(argv); }
