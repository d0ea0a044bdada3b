// gillie verify
// expect paint ok
// expect reads_a_field_left_out failed uninitialised
// expect is_filled ok
// expect tag_at ok
// expect stack_push ok
// expect low_byte ok
// expect id_of ok
// expect text_new ok
// expect sum_of ok
// expect passes_by_value ok
// expect last_x ok
// Nested structs, array fields, unions, typedefs and enumerators in assertions.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define SLOTS 4

enum colour { RED, BLACK };
typedef struct { int x, y; } point;
struct shape { enum colour colour; point corner; bool filled; uint8_t tags[SLOTS]; };
struct stack { size_t depth; long items[SLOTS]; };
union word { uint32_t whole; uint8_t bytes[4]; };
struct link { struct link *next; };
struct job { int id; struct link link; };
struct text { size_t length; char letters[]; };

/*@ spec paint(s) {
      requires: s -> struct shape { .corner = struct point { #x; #y } } * (#x < 10)
      ensures:  s -> struct shape { BLACK; struct point { #x + 1; #y }; true; uninit } } */
void paint(struct shape *s) { s->colour = BLACK; s->corner.x++; s->filled = true; }

/*@ spec reads_a_field_left_out(s) { requires: s -> struct shape { .filled = _ }  ensures: s -> uninit } */
int reads_a_field_left_out(struct shape *s) { return s->corner.x + 1; }

/*@ spec is_filled(s) { requires: &s->filled -> #f  ensures: &s->filled -> #f * (ret == #f) } */
bool is_filled(struct shape *s) { return s->filled; }

/*@ spec tag_at(s, i) {
      requires: s -> struct shape { .tags = #tags } * (i < SLOTS)
      ensures:  s -> struct shape { .tags = #tags } * (ret == #tags[i]) } */
int tag_at(struct shape *s, unsigned i) { return s->tags[i]; }

/*@ spec stack_push(s, v) {
      requires: &s->depth -> #n * (#n < SLOTS) * array(s->items, #n; #vs) * &s->items[#n] -> uninit
      ensures:  &s->depth -> #n + 1 * array(s->items, #n + 1; #vs @ [v]) } */
void stack_push(struct stack *s, long v) { s->items[s->depth++] = v; }

/*@ spec low_byte(w) { requires: w -> struct word { 258 }  ensures: w -> struct word { .bytes = [2, 1, 0, 0] } * (ret == 2) } */
int low_byte(union word *w) { return w->bytes[0]; }

/*@ spec id_of(link) {
      requires: (link p+ -offsetof(struct job, link)) -> struct job { #id; uninit }
      ensures:  (link p+ -offsetof(struct job, link)) -> struct job { #id; uninit } * (ret == #id) } */
int id_of(struct link *link) { return ((struct job *)((char *)link - offsetof(struct job, link)))->id; }

/*@ spec text_new(n) {
      requires: (n < 100)
      ensures:  heap_block(ret; sizeof(struct text) + n) * ret -> struct text { n } * bytes(ret->letters, n) } */
struct text *text_new(size_t n) { struct text *t = malloc(sizeof *t + n); t->length = n; return t; }

/*@ spec sum_of(p) {
      requires: p -> struct point { #x; 1 } * (#x < 5)
      ensures:  p -> struct point { #x; 1 } * (ret == #x + 1) } */
int sum_of(point p) { p.x += p.y; return p.x; }

/*@ spec passes_by_value() { requires: emp  ensures: (ret == 5) } */
int passes_by_value(void) { point p = {2, 1}; return sum_of(p) + p.x; }

/*@ pred points(p, n; xs) {
      (n == 0) * (xs == []);
      (0 < n) * p -> struct point { #x; _ } * points(p p+ sizeof(point), n - 1; #rest) * (xs == #x :: #rest)
    } */

/*@ spec last_x(p, n) { requires: points(p, n; #xs) * (0 < n)  ensures: points(p, n; #xs) * (ret == #xs[len(#xs) - 1]) } */
int last_x(point *p, size_t n) { return n == 1 ? p->x : last_x(p + 1, n - 1); }
