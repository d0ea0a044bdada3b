// gillie scan
// expect tidy_after ok
// expect frees_twice_after ok suspect
// expect leaks_after ok leak
// expect own_null_after ok|inconclusive suspect
// No path gets through `mix`, as each of its 400 rounds forks, and may abort.
// What follows a call of it is still scanned.
#include <stdlib.h>

static int mix(const unsigned char *bytes, double scale)
{
    long double exact = scale;
    int odd = 0;
    for (int i = 0; i < 400; i++) {
        if (bytes[i] & 1)
            odd++;
        if (bytes[i] == 0)
            abort();
    }
    return odd + (exact > 2);
}

int tidy_after(const unsigned char *bytes, double scale)
{
    int *count = malloc(sizeof *count);
    if (!count)
        return -1;
    *count = mix(bytes, scale);
    int result = *count;
    free(count);
    return result;
}

void frees_twice_after(const unsigned char *bytes, double scale)
{
    char *scratch = malloc(4);
    mix(bytes, scale);
    free(scratch);
    free(scratch);
}

int leaks_after(const unsigned char *bytes, double scale)
{
    char *scratch = malloc(4);
    if (mix(bytes, scale) == 7)
        return -1;
    free(scratch);
    return 0;
}

int own_null_after(const unsigned char *bytes, double scale, int *out)
{
    int *target = NULL;
    if (mix(bytes, scale) > 3)
        target = out;
    return *target;
}
