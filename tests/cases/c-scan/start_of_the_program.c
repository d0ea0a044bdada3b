// gillie scan
// expect reset ok
// expect main failed
// `main` has at least its own name as an argument, and finds every global at its initial value.
#include <stddef.h>

int verbosity = 2, *level = &verbosity, *missing;

void reset(void) { verbosity = 0; }

int main(int argc, char **argv)
{
    int *count = NULL;
    if (argc > 0 && argv != NULL)
        count = &argc;
    if (verbosity != 2)
        count = NULL;
    return *count / *level + *missing; //~ null-dereference
}
