// gillie test
// expect test_table_is_ready ok
// expect test_table_is_short failed out-of-bounds
#include <assert.h>
#include <stdlib.h>

static int *table;

__attribute__((constructor)) static void make_table(void) { table = calloc(4, sizeof *table); }

void test_table_is_ready(void) { assert(table[3] == 0); }
int test_table_is_short(void) { return table[4]; } //~ out-of-bounds
