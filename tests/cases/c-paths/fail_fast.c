// gillie test --fail-fast
// expect main failed assertion
// The search stops at its first error, though the loop has no end and a later error.
#include <assert.h>
#include <gillie.h>

int main(void) {
    for (long round = 0;; round++) {
        assert(gillie_int() != 7 || round != 2); //~ assertion
        if (gillie_bool() && round == 200) return 1 / (round - 200);
    }
}
