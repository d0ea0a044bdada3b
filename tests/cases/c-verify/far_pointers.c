// gillie verify
// expect has_room failed invalid-pointer
// expect overflows failed invalid-pointer
// expect has_room_for_few ok
// expect is_empty ok
// expect is_same ok
// expect first_or_last failed out-of-bounds
#include <stddef.h>

/*@ spec has_room(p, size, wanted) {
      requires: array(p, size; #bs) * (0 < size)
      ensures:  array(p, size; #bs) * (ret == (wanted <= size))
    } */
int has_room(const char *p, size_t size, size_t wanted) { return p + size - wanted >= p; }

/*@ spec overflows(p, step) { requires: p -> #v ensures: p -> #v * (ret == 0) } */
int overflows(const int *p, size_t step) { return p + step < p; }

/*@ spec has_room_for_few(p, size, wanted) {
      requires: array(p, size; #bs)
      ensures:  array(p, size; #bs) * (ret == (wanted <= size))
    } */
int has_room_for_few(const char *p, size_t size, unsigned wanted) { return p + wanted <= p + size; }

/*@ spec is_empty(p, size) {
      requires: array(p, size; #vs)
      ensures:  array(p, size; #vs) * (ret == (size == 0))
    } */
int is_empty(const long *p, size_t size) { return p + size == p; }

/*@ spec is_same(p, q) { requires: emp ensures: (ret == (p == q)) } */
int is_same(const char *p, const char *q) { return p == q; }

struct ends { int items[2]; int count; };

/*@ spec first_or_last(at) { requires: (0 <= at) * (at <= 2) ensures: (ret == 0) } */
int first_or_last(int at)
{
    struct ends ends = {{0, 0}, 0};
    return ends.items[at];
}
