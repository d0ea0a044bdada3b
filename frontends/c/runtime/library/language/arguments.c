/* What the compiler makes of `va_start`, `va_arg`, `va_copy` and `va_end`. */
#include "arguments.h"

enum state { NOT_STARTED, LIVE, USED_UP, ENDED };

/* The start of a `va_list`. */
struct list {
    const char *next;
    int state;
};

/* A scan forks once on what its caller passed. Only the replay chooses the words. */
static void refuse_list(int state) {
    if (__gillie_is_concrete(state) && state == USED_UP)
        UNDEFINED("this `va_list` was used up by a function that it was passed to; pass that one a `va_copy`");
    if (__gillie_is_concrete(state) && state == ENDED)
        UNDEFINED("this `va_list` is used after its `va_end`");
    UNDEFINED("this `va_list` was not started by `va_start` or `va_copy`");
}

static void refuse_argument(int tag) {
#define WRONG(actual) UNDEFINED("`va_arg` asks for the wrong type: the argument is " actual)
    if (tag == NO_ARGUMENT)
        __gillie_fail("out-of-bounds", "`va_arg` reads past the last argument of the call");
    if (!__gillie_is_concrete(tag))
        WRONG("of another");
    switch (tag) {
    case AN_INT: WRONG("an `int`");
    case AN_UNSIGNED: WRONG("an `unsigned int`");
    case A_LONG: WRONG("a `long` or `long long`");
    case AN_UNSIGNED_LONG: WRONG("an `unsigned long` or `unsigned long long`");
    case AN_INT128: case AN_UNSIGNED_INT128: WRONG("an integer of 128 bits");
    case A_DOUBLE: WRONG("a `double`");
    case A_LONG_DOUBLE: WRONG("a `long double`");
    case TO_VOID ... TO_OTHER: WRONG("a pointer");
    default: WRONG("a struct or union of another type");
    }
}

/* An integer may be read with the other sign if both types have its value. */
static void check_sign(const char *header, int tag) {
    if (tag <= AN_UNSIGNED ? VALUE(int, header) < 0
        : tag <= AN_UNSIGNED_LONG ? VALUE(long long, header) < 0 : VALUE(__int128, header) < 0)
        UNDEFINED("`va_arg` asks for an integer of the other sign, which cannot hold the argument's value");
}

const char *__gillie_peek_list(void *list) {
    int state = ((struct list *)list)->state;
    if (state != LIVE)
        refuse_list(state);
    return ((struct list *)list)->next;
}

const char *__gillie_use_up_list(void *list) {
    const char *next = __gillie_peek_list(list);
    ((struct list *)list)->state = USED_UP;
    return next;
}

void __gillie_start_list(struct list *list, const char *first) {
    list->next = first;
    list->state = LIVE;
}

void __gillie_copy_list(struct list *to, struct list *from) { __gillie_start_list(to, __gillie_peek_list(from)); }
void __gillie_end_list(struct list *list) { list->state = ENDED; }
void __gillie_give_back_list(struct list *list) { list->state = USED_UP; }

/* Any pointer may be read as any other. */
static void check_type(const char *header, int wanted) {
    int tag = TAG(header), first = wanted, last = wanted;
    if (wanted <= AN_UNSIGNED_INT128) {
        last = wanted + wanted % 2;
        first = last - 1;
    } else if (BETWEEN(wanted, TO_VOID, TO_OTHER)) {
        first = TO_VOID;
        last = TO_OTHER;
    }
    if (!BETWEEN(tag, first, last))
        refuse_argument(tag);
    if (wanted <= AN_UNSIGNED_INT128 && !MAY_APPROXIMATE && tag != wanted)
        check_sign(header, tag);
}

/* `room` counts the header. */
void *__gillie_next_argument(struct list *list, int wanted, size_t room) {
    int state = list->state;
    if (state != LIVE)
        refuse_list(state);
    const char *header = list->next;
    int tag = TAG(header);
    if (!__gillie_is_concrete(tag) || tag != wanted)
        check_type(header, wanted);
    list->next = header + room;
    return (char *)header + HEADER;
}
