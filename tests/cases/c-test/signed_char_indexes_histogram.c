// gillie test
// expect main failed
// A plain char is signed, so a byte above 127 indexes before its table.
#include <klee/klee.h>

static unsigned counts[256];

int main(void)
{
    char text[3];
    klee_make_symbolic(text, sizeof text, "text");
    text[2] = '\0';
    for (const char *c = text; *c; c++)
        counts[*c]++; //~ out-of-bounds
    return 0;
}
