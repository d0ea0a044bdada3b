// gillie test
// expect test_assumed_of_all ok
// expect test_one_is_not failed assertion
// expect test_exists ok
// expect test_implication_groups_right ok
// expect test_unbounded inconclusive unsupported
// expect test_signed_from_below inconclusive unsupported
int nondet_int(void);

void test_assumed_of_all(void)
{
    int row[3] = {nondet_int(), nondet_int(), nondet_int()};
    __CPROVER_assume(__CPROVER_forall { unsigned k; k < 2 ==> row[k] <= row[k + 1] });
    __CPROVER_assert(row[0] <= row[2], "sorted");
}

void test_one_is_not(void)
{
    int row[3] = {0, 0, 1};
    __CPROVER_assert(__CPROVER_forall { int k; 0 <= k && 2 >= k ==> row[k] == 0 }, "zero"); //~ assertion (no sanitizer sees this)
}

void test_exists(void)
{
    int row[3] = {0, 0, 1};
    __CPROVER_assert(__CPROVER_exists { int k; k > 0 && k < 3 && row[k] == 1 }, "one");
    __CPROVER_assert(!__CPROVER_exists { int k; k >= 0 && k < 2 && row[k] == 1 }, "none before");
}

void test_implication_groups_right(void) { __CPROVER_assert(0 ==> 0 ==> 0, "vacuous"); }

void test_unbounded(void) { __CPROVER_assert(__CPROVER_forall { int k; k != 5 }, "any"); }

void test_signed_from_below(void) { __CPROVER_assert(__CPROVER_forall { int k; k < 3 ==> k >= 0 }, "sign"); }
