// gillie test
// expect main failed
// A function returns no value when its search fails, and its caller tests the result.
#include <gillie.h>

static int position(const int *values, int count, int wanted)
{
    for (int i = 0; i < count; i++)
        if (values[i] == wanted)
            return i;
}

int main(void)
{
    int values[] = {4, 8, 15};
    int at = position(values, 3, gillie_int());
    if (at >= 0) //~ uninitialised
        return values[at];
    return 0;
}
