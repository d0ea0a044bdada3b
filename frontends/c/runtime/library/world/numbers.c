/* Reading a float from text. Its value is unknown, and it ends somewhere in that text. */
#include "world.h"

static long some_bits(const char *text, char **end) {
    TOUCH(text);
    if (end) {
        /* A number need not be followed by a terminator. */
        size_t room = __gillie_room(text);
        size_t length = __gillie_length_within(text, LEAST(room - 1, LONGEST_TEXT));
        *end = (char *)text + UNKNOWN(0, (long)length);
    }
    return __gillie_unknown_number(NULL);
}

double WORLD(strtod)(const char *text, char **end) {
    return (union { long long bits; double value; }){some_bits(text, end)}.value;
}

float WORLD(strtof)(const char *text, char **end) {
    return (union { int bits; float value; }){(int)some_bits(text, end)}.value;
}

long double WORLD(strtold)(const char *text, char **end) { return WORLD(strtod)(text, end); }
double WORLD(atof)(const char *text) { return WORLD(strtod)(text, NULL); }
