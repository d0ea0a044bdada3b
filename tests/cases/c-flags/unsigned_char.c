// gillie test -funsigned-char
// expect test_constants ok
// expect test_library ok
// expect test_end_of_file failed assertion
// expect test_any_character ok
#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#if '\377' < 0 || CHAR_MIN != 0
#error char is signed
#endif

char nondet_char(void);

void test_constants(void)
{
    struct { char small : 3; } bits = {7};
    assert('\xff' == 255 && "\xff"[0] == 255 && CHAR_MAX == 255 && bits.small == 7);
    assert(_Generic("a"[0], char: 1, unsigned char: 2, signed char: 3) == 1);
}

void test_library(void)
{
    char text[4];
    snprintf(text, sizeof text, "%c", 200);
    assert(text[0] == 200 && *strchr(text, 200) == 200 && strcmp(text, "a") > 0);
}

void test_end_of_file(void)
{
    char read = EOF;
    assert(read == EOF); //~ assertion
}

void test_any_character(void)
{
    static const int classes[256];
    assert(classes[(int)nondet_char()] == 0);
}
