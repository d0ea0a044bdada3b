// gillie test
// expect test_unset_number failed
// expect test_missing_argument failed
// expect test_unterminated failed
// expect test_overlap failed
// expect test_short_object failed
// expect test_closed_stream failed
// expect test_literal_split failed
// A fault inside the library is placed at the call.
#include <stdio.h>
#include <string.h>

void test_unset_number(void) {
    int x;
    printf("%d\n", x); //~ uninitialised
}

void test_missing_argument(void) {
    printf("%d %d\n", 1); //~ out-of-bounds
}

void test_unterminated(void) {
    char word[4];
    strncpy(word, "hello", sizeof word);
    puts(word); //~ out-of-bounds
}

void test_overlap(void) {
    char text[8] = "abc";
    strcpy(text + 1, text); //~ overlap
}

void test_short_object(void) {
    memcmp("a", "bcd", 4); //~ out-of-bounds
}

void test_closed_stream(void) {
    FILE *file = tmpfile();
    fclose(file);
    fputs("late", file); //~ use-after-free
}

void test_literal_split(void) {
    strtok("a b", " "); //~ read-only
}
