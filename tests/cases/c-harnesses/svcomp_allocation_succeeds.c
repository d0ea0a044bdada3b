// gillie test -m32
// expect main ok
// Half of these counts ask for more than any object of i386 has.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

int main(void) {
    int count = __VERIFIER_nondet_int();
    if (count < 1 || count >= 1 << 30)
        abort();
    int *row = calloc(count, sizeof *row);
    row[count - 1] = 1;
    free(row);
}
