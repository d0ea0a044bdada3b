// gillie test
// expect main failed division-by-zero
// `main` only passes its arguments on, but to a function that looks at them.
static int is_verbose(char **words) { return words[1] != 0; }

int main(int argc, char **argv) { return 1 / !is_verbose(argv); }
