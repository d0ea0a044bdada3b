#include <stdlib.h>

void stop(int status)
{
    if (status)
        exit(status);
}
