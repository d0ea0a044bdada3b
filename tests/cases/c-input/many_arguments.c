// gillie test
// expect main failed
// One path stands for all long lists of arguments.
int main(int argc, char **argv) { return 100 / (argc - 12); } //~ division-by-zero
