// gillie test --entry midpoint
// expect midpoint failed
// The entry point's parameters are inputs, and the sum of two indices overflows.
int midpoint(int low, int high)
{
    if (low < 0 || high < low)
        return -1;
    return (low + high) / 2; //~ signed-overflow
}
