// gillie verify
// expect reset ok
// expect skips_the_first failed
// expect little_endian ok
// expect wrong_order failed postcondition
#include <stdint.h>

struct account { int id; long balance; };

/*@ spec reset(a, n) {
      requires: (0 <= n) * each #k in 0 .. n { &a[#k] -> struct account { #ids[#k]; _ } }
      ensures:  each #k in 0 .. n { &a[#k] -> struct account { #ids[#k]; 0 } }
    } */
void reset(struct account *a, int n)
{
    /*@ invariant: (0 <= i) * (i <= n) * each #k in 0 .. i { &a[#k] -> struct account { #ids[#k]; 0 } } *
                   each #k in i .. n { &a[#k] -> struct account { #ids[#k]; _ } } */
    for (int i = 0; i < n; i++)
        a[i].balance = 0;
}

/*@ spec skips_the_first(a, n) {
      requires: (0 < n) * &a[0] -> struct account { _; _ } * each #k in 1 .. n { &a[#k] -> struct account { _; 0 } }
      ensures:  each #k in 0 .. n { &a[#k] -> struct account { _; 0 } }
    } */
void skips_the_first(struct account *a, int n) {}

/*@ pred number(p; v) { p -> uchar(#a), uchar(#b), uchar(#c) * (v == #a + 256 * #b + 65536 * #c) } */

/*@ spec little_endian(p) { requires: const number(p; #v) ensures: (ret == #v) } */
uint32_t little_endian(const uint8_t *p) { return p[2] << 16 | p[1] << 8 | p[0]; }

/*@ spec wrong_order(p) { requires: p -> uchar(#a), uchar(#b) ensures: (ret == #a + 256 * #b) } */
uint32_t wrong_order(const uint8_t *p) { return p[0] << 8 | p[1]; }
