// gillie test
// expect test_lent_twice failed undefined-behaviour
// expect test_read_after_lending failed undefined-behaviour
// expect test_pointer_to_a_list ok
// expect test_callee_reads_a_copy ok
// expect test_copy_of_a_used_list failed undefined-behaviour
// expect test_started_again ok
// expect test_read_after_end failed undefined-behaviour
// expect test_never_started failed uninitialised
// expect test_past_the_last failed out-of-bounds
// expect test_none_at_all failed out-of-bounds
// expect test_int_as_long failed undefined-behaviour
// expect test_sign_of_a_small_value ok
// expect test_sign_of_any_value failed undefined-behaviour
// expect test_float failed undefined-behaviour
// expect test_void_pointer_as_text ok
// expect test_zero_as_a_pointer failed undefined-behaviour
// expect test_another_struct failed undefined-behaviour
// expect test_mixed ok
// expect test_array_of_no_elements failed undefined-behaviour
// A `va_list` is used once, and each argument is read at its own type.
#include <gillie.h>
#include <stdarg.h>
#include <stdio.h>

struct point { int x, y; };
struct span { double length; };

static int next_int(va_list list) { return va_arg(list, int); }
static int next_through(va_list *list) { return va_arg(*list, int); }

static int peek(va_list list) {
    va_list copy;
    va_copy(copy, list);
    int value = va_arg(copy, int);
    va_end(copy);
    return value;
}

#define READER(name, ...) \
    static long name(int unused, ...) { \
        va_list list; \
        va_start(list, unused); \
        long result = (__VA_ARGS__); \
        va_end(list); \
        return result; \
    }

READER(lends_twice, next_int(list) + next_int(list))
READER(lends_then_reads, next_int(list), va_arg(list, int))
READER(lends_a_pointer, next_through(&list), next_through(&list))
READER(lends_for_a_copy, peek(list) + peek(list) + va_arg(list, int))
READER(copies_too_late, vprintf("%d", list), peek(list))
READER(starts_again, next_int(list), va_end(list), va_start(list, unused), next_int(list))
READER(reads_after_end, va_end(list), va_arg(list, int))
READER(reads_two, va_arg(list, int), va_arg(list, int))
READER(reads_long, va_arg(list, long))
READER(reads_unsigned, va_arg(list, unsigned))
READER(reads_float, (long)va_arg(list, float))
READER(reads_text, va_arg(list, char *) != NULL)
READER(reads_point, va_arg(list, struct point).y)
READER(reads_mixed, (long)va_arg(list, long double), va_arg(list, struct point), va_arg(list, long long))

static int forgets_to_start(int unused, ...) {
    va_list list;
    return va_arg(list, int);
}

void test_lent_twice(void) { lends_twice(0, 1, 2); }
void test_read_after_lending(void) { lends_then_reads(0, 1, 2); }
void test_pointer_to_a_list(void) { assert(lends_a_pointer(0, 1, 2) == 2); }
void test_callee_reads_a_copy(void) { assert(lends_for_a_copy(0, 5) == 15); }
void test_copy_of_a_used_list(void) { copies_too_late(0, 1, 2); }
void test_started_again(void) { assert(starts_again(0, 7) == 7); }
void test_read_after_end(void) { reads_after_end(0, 1); }
void test_never_started(void) { forgets_to_start(0, 1); }
void test_past_the_last(void) { reads_two(0, 1); }
void test_none_at_all(void) { reads_long(0); }
void test_int_as_long(void) { reads_long(0, 1); }
void test_sign_of_a_small_value(void) { assert(reads_unsigned(0, gillie_uchar()) < 256); }
void test_sign_of_any_value(void) { reads_unsigned(0, gillie_int()); }
void test_float(void) { reads_float(0, 1.5f); }
void test_void_pointer_as_text(void) { assert(!reads_text(0, NULL)); }
void test_zero_as_a_pointer(void) { reads_text(0, 0); }
void test_another_struct(void) { reads_point(0, (struct span){1}); }
void test_mixed(void) { assert(reads_mixed(0, 1.0L, (struct point){1, 2}, 3L) == 3); }

void test_array_of_no_elements(void) {
    char scratch[gillie_uchar()];
}
