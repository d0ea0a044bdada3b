// gillie verify --deny leak
// expect vector_new ok
// expect vector_grow ok
// expect vector_push ok
// expect vector_get ok
// expect vector_free ok
// A vector that doubles its buffer when it is full. The proof also rules out overflow of the sizes.
#include <stdlib.h>
#include <string.h>

#define MAX_LENGTH 1000000000

struct vector {
    int *items;
    size_t length;
    size_t capacity;
};

/*@ pred vector(v; values, capacity) {
      v -m> struct vector { #items; #length; capacity } *
      (0 < capacity) * (#length <= capacity) *
      heap_block(#items; capacity * sizeof(int)) *
      array(#items, #length; values) *
      bytes(#items + #length, (capacity - #length) * sizeof(int))
    } */

/*@ spec vector_new() {
      requires: emp
      ensures:  vector(ret; [], _)
    } */
struct vector *vector_new(void)
{
    struct vector *v = malloc(sizeof *v);
    v->items = malloc(4 * sizeof(int));
    v->length = 0;
    v->capacity = 4;
    return v;
}

/*@ spec vector_grow(v) {
      requires: vector(v; #values, #capacity) * (#capacity <= MAX_LENGTH)
      ensures:  vector(v; #values, 2 * #capacity)
    } */
void vector_grow(struct vector *v)
{
    int *larger = malloc(2 * v->capacity * sizeof(int));
    memcpy(larger, v->items, v->length * sizeof(int));
    free(v->items);
    v->items = larger;
    v->capacity *= 2;
}

/*@ spec vector_push(v, value) {
      requires: vector(v; #values, _) * (len(#values) < MAX_LENGTH)
      ensures:  vector(v; #values @ [value], _)
    } */
void vector_push(struct vector *v, int value)
{
    if (v->length == v->capacity)
        vector_grow(v);
    v->items[v->length] = value;
    v->length++;
}

/*@ spec vector_get(v, index) {
      requires: vector(v; #values, #capacity) * (index < len(#values))
      ensures:  vector(v; #values, #capacity) * (ret == #values[index])
    } */
int vector_get(const struct vector *v, size_t index)
{
    return v->items[index];
}

/*@ spec vector_free(v) {
      requires: vector(v; _, _)
      ensures:  emp
    } */
void vector_free(struct vector *v)
{
    free(v->items);
    free(v);
}
