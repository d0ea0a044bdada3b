/* `getopt` and its kin on drawn command lines, and descriptors on drawn calls. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static unsigned long long state;

static unsigned pick(unsigned count) {
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (unsigned)(state >> 33) % count;
}

#define ONE_OF(list) list[pick(sizeof list / sizeof *list)]

static void read_options(void) {
    static char *const words[] = {"-a", "-ab", "-b", "-bx", "-c", "-cy", "-z", "-:", "-", "--", "", "x", "y",
                                  "--all", "--al", "--a", "--also=1", "--all=2", "--be", "--bell", "--c=3",
                                  "--colour", "--none", "-all", "-al", "-colour=4", "--=", "-be"};
    static const char *const specifications[] = {"ab:c::", "+ab:c::", "-ab:c::", ":ab:c", "+:b:", ""};
    static int flag;
    static const struct option options[] = {{"all", no_argument, 0, 'A'},  {"also", required_argument, 0, 'S'},
                                            {"bell", no_argument, &flag, 7}, {"belly", no_argument, &flag, 7},
                                            {"colour", optional_argument, 0, 'C'}, {0}};
    char *argv[9] = {"name"};
    int argc = 1 + pick(8), style = pick(3), letter;
    for (int at = 1; at < argc; at++)
        argv[at] = ONE_OF(words);
    const char *letters = ONE_OF(specifications);
    optind = opterr = flag = 0;
    do {
        int index = -1;
        letter = style == 0   ? getopt(argc, argv, letters)
                 : style == 1 ? getopt_long(argc, argv, letters, options, &index)
                              : getopt_long_only(argc, argv, letters, options, &index);
        printf("%d %d %d %d %d %s; ", letter, optind, optopt, index, flag, optarg ? optarg : "none");
    } while (letter != -1);
    for (int at = 0; at < argc; at++)
        printf("[%s]", argv[at]);
    puts("");
}

static void use_descriptors(void) {
    static const int flags[] = {O_RDONLY, O_RDWR, O_WRONLY | O_CREAT, O_RDWR | O_CREAT | O_TRUNC,
                                O_RDWR | O_CREAT | O_APPEND, O_WRONLY | O_CREAT | O_EXCL, O_WRONLY | O_APPEND};
    int open_ones[2] = {-1, -1};
    unlink("drawn");
    for (int step = 0; step < 24; step++) {
        int *descriptor = &open_ones[pick(2)], amount = pick(6), origin = pick(3);
        char bytes[8] = {0};
        struct stat status;
        long result;
        errno = 0;
        switch (*descriptor < 0 ? 0 : pick(6)) {
        case 0: close(*descriptor), errno = 0, result = (*descriptor = open("drawn", ONE_OF(flags), 0600)) >= 0; break;
        case 1: case 2: result = write(*descriptor, "abcdef", amount); break;
        case 3: result = read(*descriptor, bytes, amount); break;
        case 4: result = lseek(*descriptor, amount - 2, origin); break;
        default: result = fstat(*descriptor, &status) ? -1 : status.st_size * S_ISREG(status.st_mode);
        }
        printf("%ld %d %d %d; ", result, errno, bytes[0], bytes[2]);
    }
    printf("%d\n", close(open_ones[0]) + close(open_ones[1]));
    unlink("drawn");
}

int main(int argc, char **argv) {
    state = strtoull(argv[1], NULL, 10);
    for (int round = atoi(argv[2]); round > 0; round--) {
        read_options();
        if (round % 8 == 0)
            use_descriptors();
    }
}
