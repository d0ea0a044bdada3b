// gillie scan
// expect distance ok
// expect distance_in_one_text ok
// expect is_larger ok
// expect null_when_hot failed null-dereference
// expect null_when_steep inconclusive unconfirmed
// Two pointers that were read may yet share a block, and a value that was not tried may hide a fault.
#include <math.h>
#include <stddef.h>

long distance(const char *begin, const char *end)
{
    return *begin == *end ? 0 : end - begin;
}

long distance_in_one_text(void)
{
    char text[] = "abc";
    return distance(text, text + 2);
}

int is_larger(double one, double other) { return fabs(one) > fabs(other); }

int null_when_hot(double degrees)
{
    int *cell = NULL;
    return degrees > 1.5 ? *cell : 0; //~ null-dereference
}

int null_when_steep(double angle)
{
    int *cell = NULL;
    return sin(angle) > 0.5 ? *cell : 0;
}
