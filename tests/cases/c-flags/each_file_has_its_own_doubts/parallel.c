void test_parallel(void)
{
    int visits = 0;
#pragma omp parallel
    visits++;
}
