#include "../size.h"
#include "local.h"

void NAME(void)
{
    char buffer[SIZE + EXTRA];
    buffer[8] = 0;
}
