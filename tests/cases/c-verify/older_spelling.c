// gillie verify
// expect first ok
// expect second ok
// expect behind ok
// expect clear ok
// expect boxed ok
// expect peek ok
// Gillian-C's spelling, with and without its wrappers.
#include <stdlib.h>

struct buffer { size_t size; short *cells; };

/*@ pred nounfold buffer(b; content) {
      (b -m> struct buffer { long(#size); #cells }) * (0 <# #size) * MARRAY(#cells, int16, #size, content)
    } */

/*@ spec first(b) {
      requires: (b == #b) * buffer(#b; #head :: #tail)
      ensures:  buffer(#b; #head :: #tail) * (ret == int(#head)) } */
int first(struct buffer *b)
{
    __builtin_annot("unfold buffer(#b, #head :: #tail)");
    return b->cells[0];
}

/*@ spec second(p) {
      requires: (p == #p) * (#p -> #x) * (#p + 1 -> #y)
      ensures:  (#p -> #x, #y) * (ret == #y) } */
long second(long *p) { return p[1]; }

/*@ spec behind(pp) {
      requires: (#p -> #x) * (#pp -> #p) * (pp == #pp)
      ensures:  (#pp -> #p) * (#p -> 0) } */
void behind(int **pp) { **pp = 0; }

/*@ spec clear(p, n) {
      requires: (p == #p) * (n == int(#n)) * (0 <=# #n) * UNDEFS(#p, #n * 4)
      ensures:  ZEROS(#p, #n * 4) } */
void clear(int *p, int n)
{
    int i = 0;
    __builtin_annot("invariant: [[bind i, #i]] (i == int(#i)) * (0 <=# #i) * (#i <=# #n) * \
                     ZEROS(#p, #i * 4) * "
                    "UNDEFS(#p + #i, (#n - #i) * 4)");
    while (i < n)
        p[i++] = 0;
}

/*@ spec boxed(v) {
      requires: (v == int(#v))
      ensures:  MALLOCED(ret, 4) * ARRAY(ret, int, 1, [ #v ]) } */
int *boxed(int v) { int *p = malloc(4); *p = v; return p; }

/*@ pred top(p; v) { (p == NULL) * (v == NULL); p -> int(v) } */
/*@ spec peek(p) {
      requires: top(p; #v)
      ensures:  top(p; #v) * (ret == int(#v)); top(p; NULL) * (#v == NULL) * (ret == -1) } */
int peek(int *p) { return p ? *p : -1; }
