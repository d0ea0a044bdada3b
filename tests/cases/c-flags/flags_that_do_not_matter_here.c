// gillie scan -Ofast -march=native -mno-sse -fshort-wchar -fopenmp -funsigned-bitfields -pthread -D_FORTIFY_SOURCE=2
// expect fill failed out-of-bounds
// expect watch ok
// Nothing here has a float, a wide character, a pragma or a bit-field, or asks about the processor.
#include <stdio.h>
#include <stdlib.h>
#include <sys/select.h>
#include <unistd.h>

int fill(void)
{
    char row[2];
    for (int at = 0; at <= 2; at++)
        row[at] = 0; //~ out-of-bounds
    return row[0];
}

int watch(void)
{
    fd_set set;
    FD_ZERO(&set);
    FD_SET(3, &set);
    return FD_ISSET(3, &set);
}
