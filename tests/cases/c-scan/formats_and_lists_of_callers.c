// gillie scan
// expect per_column ok
// expect last_letter ok
// expect second_letter ok
// expect scanned ok
// expect total ok
// expect say ok
// expect shown ok
// expect is_name ok
// expect explain ok
// expect on_leaving ok
// expect total_of_a_double failed undefined-behaviour
// expect show_size failed undefined-behaviour
// expect to_both failed undefined-behaviour
// expect read_ratio failed undefined-behaviour
// expect freed_after_a_long_text failed double-free
// expect says_and_goes_on failed null-dereference
// A caller's format may print anything, and a caller's arguments may have any type.
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int per_column(const char *format, int value) { return 80 / printf(format, value); }

char last_letter(const char *format, va_list arguments) {
    char text[32];
    int length = vsnprintf(text, sizeof text, format, arguments);
    return length < 32 ? text[length - 1] : 0;
}

int second_letter(const char *format) {
    char text[8];
    sprintf(text, format, 1);
    return text[1] == 'a';
}

int scanned(const char *text, const char *format) {
    int number;
    return sscanf(text, format, &number) == 1 ? number : 0;
}

long total(int count, ...) {
    va_list terms;
    long sum = 0;
    va_start(terms, count);
    while (count-- > 0)
        sum += va_arg(terms, int);
    va_end(terms);
    return sum;
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

int shown(int number, double real) {
    char text[400];
    sprintf(text, "%d %g", number, real);
    return puts(text);
}

int is_name(int c) { return isalpha(c) || isdigit(c); }
void explain(int one, int other) { printf("%s %s", strerror(one), strerror(other)); }
void on_leaving(void (*handler)(void)) { atexit(handler); }

long total_of_a_double(void) { return total(2, 1, 2.0); }
void show_size(size_t size) { printf("%d", size); }

void to_both(const char *format, va_list arguments) {
    vfprintf(stderr, format, arguments);
    vfprintf(stdout, format, arguments);
}

double read_ratio(void) {
    double ratio = 0;
    scanf("%f", &ratio);
    return ratio;
}

void freed_after_a_long_text(const char *format) {
    char *text = malloc(8);
    if (snprintf(NULL, 0, format, 1) > 7)
        free(text);
    free(text);
    free(text);
}

int says_and_goes_on(int code) {
    int *none = NULL;
    say("code %d", code);
    return *none;
}
