// gillie verify
// expect catches inconclusive unsupported
// expect throws inconclusive unsupported
#include <setjmp.h>

/*@ spec throws(place) { requires: emp ensures: ret == 0 } */
int throws(jmp_buf place) { longjmp(place, 1); }

/*@ spec catches() { requires: emp ensures: ret == 0 } */
int catches(void) {
    jmp_buf place;
    return setjmp(place) ? 1 : throws(place);
}
