// gillie verify
// expect round_trip ok
// expect heap_is_aligned ok
// expect guesses_a_bit failed postcondition
// expect guesses_an_order failed postcondition
// expect number_is_no_pointer failed postcondition
// expect forges_a_pointer failed missing-resource
// expect null_is_zero ok
// expect orders_strangers failed invalid-pointer
// Nothing that is proved depends on where a block happens to lie.
#include <stdint.h>
#include <stdlib.h>

/*@ spec round_trip(p) { requires: p -> #x  ensures: p -> #x * (ret == #x) } */
int round_trip(int *p) { uintptr_t word = (uintptr_t)p; return *(int *)word; }

/*@ spec heap_is_aligned() { requires: emp  ensures: (ret == 0) } */
int heap_is_aligned(void) { void *p = malloc(8); int low = (uintptr_t)p & 7; free(p); return low; }

/*@ spec guesses_a_bit() { requires: emp  ensures: (ret == 0) } */
int guesses_a_bit(void) { void *p = malloc(8); int bit = (uintptr_t)p >> 60 & 1; free(p); return bit; }

/*@ spec guesses_an_order() { requires: emp  ensures: (ret == 1) } */
int guesses_an_order(void) { int a, b; return (uintptr_t)&a < (uintptr_t)&b; }

/*@ spec number_is_no_pointer(p, n) { requires: p -> #x  ensures: p -> #x * (ret == 0) } */
int number_is_no_pointer(int *p, uintptr_t n) { return (int *)n == p; }

/*@ spec forges_a_pointer(p, n) { requires: p -> #x  ensures: p -> #x } */
int forges_a_pointer(int *p, uintptr_t n) { return n > 4096 && n < 1000000 ? *(int *)n : 0; }

/*@ spec null_is_zero(p) { requires: (p == NULL)  ensures: (ret == 0) } */
uintptr_t null_is_zero(int *p) { return (uintptr_t)p; }

/*@ spec orders_strangers(a, b) { requires: a -> #x * b -> #y  ensures: a -> #x * b -> #y } */
int orders_strangers(int *a, int *b) { return a < b; }
