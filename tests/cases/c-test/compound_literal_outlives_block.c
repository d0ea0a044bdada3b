// gillie test
// expect main failed
// Default options are a compound literal of an inner block, used after it ends.
#include <gillie.h>

struct options { int width; _Bool wrap; };

static int columns(const struct options *options)
{
    if (!options) {
        options = &(struct options){.width = 80};
    }
    return options->width; //~ use-after-free
}

int main(void)
{
    struct options wide = {132, 1};
    return columns(gillie_bool() ? &wide : NULL) > 200;
}
