// gillie test
// expect test_classes ok
// expect test_printed_count ok
// expect test_printed_float ok
// expect test_printed_float_count inconclusive
// expect test_number_round_trip ok
// expect test_buffer_one_short failed
// expect test_memcmp ok
// expect test_memcmp_stops_before_unset_bytes ok
// expect test_scanned_word_too_long failed
// expect test_calloc_overflow ok
// expect test_realloc_keeps_prefix ok
// expect test_abs failed
// The library on symbolic values.
#include <ctype.h>
#include <gillie.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_classes(void) {
    int c = gillie_uchar();
    assert(!!isalpha(c) + !!isdigit(c) + !!ispunct(c) == !!isgraph(c));
    assert(tolower(toupper(c)) == tolower(c));
}

void test_printed_count(void) {
    int x = gillie_int(), count = printf("x=%3d\n", x);
    assert((count == 6) == (x > -100 && x < 1000));
    assert(printf("%#x", x) == 1 || x != 0);
}

void test_printed_float(void) { printf("%f\n", gillie_double()); }

void test_printed_float_count(void) { assert(printf("%f\n", gillie_double()) > 0); }

void test_number_round_trip(void) {
    char text[5];
    int x = gillie_char();
    sprintf(text, "%d", x);
    assert(atoi(text) == x);
}

void test_buffer_one_short(void) {
    char text[11];
    sprintf(text, "%d", gillie_int()); //~ out-of-bounds
}

void test_memcmp(void) {
    unsigned char a[16], b[16];
    gillie_bytes(a, sizeof a);
    gillie_bytes(b, sizeof b);
    int order = memcmp(a, b, sizeof a);
    assert(order != 0 || a[9] == b[9]);
    assert(order >= 0 || a[0] <= b[0]);
}

void test_memcmp_stops_before_unset_bytes(void) {
    char a[8], b[8];
    a[0] = gillie_char();
    b[0] = a[0] ^ 1;
    assert(memcmp(a, b, sizeof a) != 0);
}

void test_scanned_word_too_long(void) {
    char text[4] = "", word[3];
    gillie_bytes(text, 3);
    sscanf(text, "%s", word); //~ out-of-bounds
}

void test_calloc_overflow(void) {
    size_t count = gillie_size();
    int *items = calloc(count, sizeof *items);
    assert(!items == (count > PTRDIFF_MAX / sizeof *items));
    assert(!items || count == 0 || items[count - 1] == 0);
    free(items);
    assert(!malloc(SIZE_MAX));
}

void test_realloc_keeps_prefix(void) {
    unsigned size = gillie_uint();
    char *block = realloc(strdup("a"), size);
    assert(size == 0 ? !block : block[0] == 'a');
    free(block);
}

void test_abs(void) {
    abs(gillie_int()); //~ signed-overflow
}
