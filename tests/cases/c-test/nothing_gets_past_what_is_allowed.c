// gillie test --allow signed-overflow --allow null-dereference
// expect test_allowed_or_assumed_away inconclusive vacuous
// expect test_allowed_in_the_library inconclusive vacuous
// expect test_one_path_gets_through ok
#include <gillie.h>
#include <limits.h>
#include <string.h>

void test_allowed_or_assumed_away(void)
{
    int count = gillie_int();
    gillie_assume(count > 0 || count < 0);
    if (count > 0)
        count += INT_MAX;
    gillie_assume(count >= 0);
    assert(0);
}

void test_allowed_in_the_library(void)
{
    const char *name = NULL;
    assert(strlen(name) == 7);
}

void test_one_path_gets_through(void)
{
    int count = gillie_int();
    assert(count + 1 > count);
}
