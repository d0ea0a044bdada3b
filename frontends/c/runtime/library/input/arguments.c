/* The start of a program that looks at its arguments. */
#include "sources.h"

/* Linux has room for little more than this. */
enum { LARGEST_COUNT = 200000, MOST_CHOSEN = 15 };

int __gillie_main(int argc, char **argv);
char *__gillie_given_argument(int *position);
void __gillie_start_as_given(void), exit(int);

/* Past the arguments that the engine gives, `argc` stays symbolic and `argv` is cut short. That one path
 * stands for all longer lists, until it reads on. */
void __gillie_start_with_any(void) {
    if (!__gillie_offers("any-arguments"))
        __gillie_start_as_given();
    int wanted = __gillie_next(open_source(READINGS, "argc"), 0), count = 1, position = 0;
    __gillie_assume(BETWEEN(wanted, 1, LARGEST_COUNT));
    char *chosen[MOST_CHOSEN + 1] = {__gillie_given_argument(&position)};
    int source = 0;
    while (count < wanted && (source = __gillie_open(ARGUMENT)) >= 0) {
        chosen[count] = __gillie_new_static(__gillie_extent(source) + 1, "an argument");
        __gillie_take_string(chosen[count++], source);
    }
    int is_cut = source < 0;
    __gillie_assume(!(is_cut && HAS_STATED_SIZE));
    char *argv[count + !is_cut];
    __gillie_copy(argv, chosen, sizeof argv);
    exit(__gillie_main(is_cut ? wanted : count, argv));
}
