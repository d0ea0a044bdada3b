// gillie verify
// expect put ok
// expect take ok
// A queue in an array. Its items are a window on the array written twice, so they may wrap round.
#include <stddef.h>

struct queue {
    int *slots;
    size_t capacity, first, count;
};

/*@ pred queue(q; capacity, items) {
      q -> struct queue { #slots; capacity; #first; #count } * array(#slots, int, capacity; #v) *
      (#first < capacity) * (#count <= capacity) * (items == lsub(#v @ #v, #first, #count))
    } */

/*@ spec put(q, item) { requires: queue(q; #c, #items) * (len(#items) < #c) ensures: queue(q; #c, #items @ [item]) } */
void put(struct queue *q, int item)
{
    q->slots[(q->first + q->count) % q->capacity] = item;
    q->count++;
}

/*@ spec take(q) { requires: queue(q; #c, #item :: #rest) ensures: queue(q; #c, #rest) * (ret == #item) } */
int take(struct queue *q)
{
    int item = q->slots[q->first];
    q->first = (q->first + 1) % q->capacity;
    q->count--;
    return item;
}
