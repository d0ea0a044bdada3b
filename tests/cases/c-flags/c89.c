// gillie test -ansi -pedantic
// expect test_free_words ok
// expect test_trigraphs_and_slashes ok
// expect test_own_names failed out-of-bounds
#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef PATH_MAX
#define PATH_MAX 8
#endif

typedef char uint, ssize_t;
static int getline;

void test_free_words(void)
{
    int inline = 1, restrict = 2, asm = 3, typeof = 4, linux = 5;
    assert(inline + restrict + asm + typeof + linux + getline == 15);
}

void test_trigraphs_and_slashes(void)
{
    int half = 8 //* two slashes are no comment */ 2
        ;
    assert(half == 4 && sizeof "??!" == 2 && (1 ??' 3) == 2);
}

void test_own_names(void)
{
    char path[PATH_MAX];
    strcpy(path, "/usr/local"); //~ out-of-bounds
}
