// gillie test
// expect main ok
// Nothing looks at the arguments, so the run with none stands for all.
static int run(int count, char **words) {
    (void)count;
    char **kept = words;
    return sizeof kept != 8;
}

int main(int argc, char **argv) { return run(argc, argv); }
