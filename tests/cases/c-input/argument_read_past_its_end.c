// gillie test
// expect main failed
// Each argument is a block of exactly its own size.
int main(int argc, char **argv) { return argc == 2 && argv[1][0] == '-' && argv[1][2] == 0; } //~ out-of-bounds
