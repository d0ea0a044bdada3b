// gillie test
// expect main failed
// A negative length becomes a size that no allocator can give.
#include <gillie.h>
#include <stdlib.h>

int main(void)
{
    int length = gillie_int();
    if (length > 10 || length == 0)
        return 0;
    char *text = malloc(length);
    text[0] = 0; //~ null-dereference
    free(text);
    return 0;
}
