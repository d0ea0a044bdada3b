// gillie test --input-size 3 --fail-fast
// expect main failed null-dereference
// `--l` is short for `--level`, whose argument is optional.
#include <getopt.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    static const struct option options[] = {{"level", optional_argument, 0, 'l'}, {0}};
    for (int letter; (letter = getopt_long(argc, argv, "v", options, NULL)) != -1;)
        if (letter == 'l')
            return atoi(optarg); //~ null-dereference
}
