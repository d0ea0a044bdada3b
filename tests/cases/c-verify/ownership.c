// gillie verify
// expect swap ok
// expect swaps_fields ok
// expect swaps_with_itself failed precondition
// expect owned_is_distinct ok
// expect may_be_neighbours failed postcondition
// expect through_a_neighbour ok
// expect reads_past_its_own failed missing-resource
// expect sets_one_field ok
// expect sets_another_field failed missing-resource
// expect frees_with_padding ok
// expect frees_without_the_block failed missing-resource
// expect frees_half_owned failed missing-resource
// expect reads_after_free failed use-after-free
// expect frees_twice failed double-free
// expect passes_the_bound failed out-of-bounds
// expect copies_a_struct ok
// expect returns_a_struct ok
// expect uses_a_returned_struct ok
// What owning a value, a field or a block does and does not allow.
#include <stdlib.h>

struct padded { char tag; long number; short last; };
struct pair { int first, second; };

/*@ spec swap(a, b) { requires: a -> #x * b -> #y  ensures: a -> #y * b -> #x } */
void swap(int *a, int *b) { int kept = *a; *a = *b; *b = kept; }

/*@ spec swaps_fields(p) { requires: p -> struct pair { #x; #y }  ensures: p -> struct pair { #y; #x } } */
void swaps_fields(struct pair *p) { swap(&p->first, &p->second); }

/*@ spec swaps_with_itself(a) { requires: a -> #x  ensures: a -> #x } */
void swaps_with_itself(int *a) { swap(a, a); }

/*@ spec owned_is_distinct(a, b) { requires: a -> #x * b -> #y  ensures: a -> #x * b -> #y * (ret == 1) } */
int owned_is_distinct(int *a, int *b) { return a != b && a != NULL; }

/*@ spec may_be_neighbours(a, b) { requires: a -> #x * b -> #y  ensures: a -> #x * b -> #y * (ret == 0) } */
int may_be_neighbours(int *a, int *b) { return a + 1 == b; }

/*@ spec through_a_neighbour(a, b) {
      requires: a -> #x * b -> #y * (b == a + 1)
      ensures:  a -> #x * b -> #y * (ret == #y) } */
int through_a_neighbour(int *a, int *b) { return a[1]; }

/*@ spec reads_past_its_own(a) { requires: a -> #x  ensures: a -> #x } */
int reads_past_its_own(int *a) { return a[1]; }

/*@ spec sets_one_field(p) { requires: &p->second -> uninit  ensures: &p->second -> 7 } */
void sets_one_field(struct pair *p) { p->second = 7; }

/*@ spec sets_another_field(p) { requires: &p->second -> _  ensures: &p->second -> _ } */
void sets_another_field(struct pair *p) { p->first = 7; }

/*@ spec frees_with_padding(p) { requires: p -m> struct padded { _; _; _ }  ensures: freed(p) } */
void frees_with_padding(struct padded *p) { free(p); }

/*@ spec frees_without_the_block(p) { requires: p -> struct pair { _; _ }  ensures: emp } */
void frees_without_the_block(struct pair *p) { free(p); }

/*@ spec frees_half_owned(p) { requires: heap_block(p; 8) * &p->first -> _  ensures: emp } */
void frees_half_owned(struct pair *p) { free(p); }

/*@ spec reads_after_free(p) { requires: p -m> #x  ensures: emp } */
int reads_after_free(int *p) { free(p); return *p; }

/*@ spec frees_twice(p) { requires: freed(p)  ensures: emp } */
void frees_twice(int *p) { free(p); }

/*@ spec passes_the_bound(p) { requires: p -m> #x  ensures: p -m> #x } */
void passes_the_bound(int *p) { p[1] = 0; }

/*@ spec copies_a_struct(to, from) {
      requires: to -> uninit * from -> struct padded { #t; #n; #l }
      ensures:  to -> struct padded { #t; #n; #l } * from -> struct padded { #t; #n; #l } } */
void copies_a_struct(struct padded *to, const struct padded *from) { *to = *from; }

/*@ spec returns_a_struct(x) { requires: emp  ensures: ret -> struct pair { x; 0 } } */
struct pair returns_a_struct(int x) { return (struct pair){x, 0}; }

/*@ spec uses_a_returned_struct(x) { requires: emp  ensures: (ret == x) } */
int uses_a_returned_struct(int x) { return returns_a_struct(x).first; }
