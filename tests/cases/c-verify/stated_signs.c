// gillie verify
// expect byte_at failed postcondition
// expect unsigned_byte_at ok
// expect field_as_signed failed postcondition
// expect same_bits ok
// expect is_never_negative failed postcondition
// expect low_byte ok
// expect says_it_of_one_side failed postcondition
// expect complement ok
// expect generic_in_two_types ok
// expect pairs ok
// A stated type gives a value its sign, and says nothing where it is not evaluated.
#include <stddef.h>

struct counter { unsigned count; };

/*@ spec byte_at(p) { requires: p -> uchar(#b)  ensures: p -> uchar(#b) * (ret == #b) } */
int byte_at(const char *p) { return *p; }

/*@ spec unsigned_byte_at(p) { requires: p -> uchar(#b)  ensures: p -> uchar(#b) * (ret == #b) } */
int unsigned_byte_at(const char *p) { return (unsigned char)*p; }

/*@ spec field_as_signed(c) {
      requires: c -> struct counter { int(#n) }
      ensures:  c -> struct counter { int(#n) } * (0 <= #n) } */
void field_as_signed(struct counter *c) {}

/*@ spec same_bits(n) { requires: (n == long(#n))  ensures: (ret == long(#n)) } */
size_t same_bits(size_t n) { return n; }

/*@ spec is_never_negative(x) { requires: (x == uint(#u))  ensures: (0 <= ret) } */
int is_never_negative(int x) { return x; }

/*@ spec low_byte(c) { requires: emp  ensures: (ret == uchar(c)) } */
int low_byte(char c) { return c & 0xff; }

/*@ spec says_it_of_one_side(n) { requires: (n > 1000 || uchar(n) < 10)  ensures: (ret < 256) } */
int says_it_of_one_side(int n) { return n; }

/*@ spec complement(x) { requires: emp  ensures: (ret == ~x) } */
unsigned complement(unsigned x) { return ~x; }

/*@ pred same(a, b) { (a == b) } */
/*@ spec generic_in_two_types(p, n) { requires: same(n, 0)  ensures: same(ret, p) } */
int *generic_in_two_types(int *p, int n) { return p + n; }

/*@ pred entry(p; pair) { p -> int(#k) * (pair == [#k, p]) } */
/*@ spec pairs(p) { requires: entry(p; [#k, #at])  ensures: entry(p; [#k, #at]) * (ret == #k) } */
int pairs(int *p) { return *p; }
