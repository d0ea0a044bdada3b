// gillie test
// expect test_assigned_its_own_increment inconclusive unsupported
// expect test_two_arguments inconclusive unsupported
// expect test_index_and_value inconclusive unsupported
// expect test_swap_by_xor inconclusive unsupported
// expect test_member_twice inconclusive unsupported
// expect test_global_in_a_sum inconclusive unsupported
// expect test_sequence_points ok
// expect test_race_that_is_never_reached ok
#include <gillie.h>

static int total;
static int add(int one, int other) { return one + other; }

void test_assigned_its_own_increment(void) { int i = 0; i = i++; }
void test_two_arguments(void) { int i = 0; add(i++, i++); }
void test_index_and_value(void) { int i = 0, items[2]; items[i] = i++; }
void test_swap_by_xor(void) { int a = 1, b = 2; a ^= b ^= a ^= b; }
void test_member_twice(void) { struct { int at; } cursor = {0}, *p = &cursor; p->at = ++p->at; }
int test_global_in_a_sum(void) { return (total = 1) + (total = 2); }

void test_sequence_points(void)
{
    int i = 0, j = 0, items[4] = {i++, i++}, *p = items, *q = items + 2;
    i = add(i++, j++);
    i = (i++, i);
    i = i++ ? i : 0;
    i = i-- && j--;
    *p++ = *q++;
    i = j = items[i & 1] = i > 0 ? *p++ : *p--;
    i += j++ + ({ int k = 0; k++; k; }) + sizeof j++;
}

void test_race_that_is_never_reached(void)
{
    int i = gillie_int();
    gillie_assume(i == 0);
    if (i && add(i++, i++))
        i = sizeof(i++ + i++);
}
