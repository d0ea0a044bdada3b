// gillie scan
// expect stops_unless_zero ok
// expect check_ratio ok
// expect stops_in_a_helper ok
// expect stops_in_a_late_round ok
// expect never_stops failed
// expect label ok
// expect labels_then_appends failed
// expect labels_and_fits ok
// What a scan leaves out may exit, and a helper's format may be known to its caller.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void panic(void);

int stops_unless_zero(const double *weight, int *cell)
{
    int misses = 0;
    if (!cell)
        misses++;
    if (*weight != 0)
        panic();
    return *cell + misses;
}

void check_ratio(double ratio)
{
    if (ratio * ratio > 2)
        exit(1);
}

int stops_in_a_helper(double ratio)
{
    int *nothing = NULL;
    check_ratio(ratio);
    return *nothing;
}

int stops_in_a_late_round(unsigned count)
{
    int *nothing = NULL;
    for (unsigned round = 0; round < count; round++)
        if (round == 1000)
            abort();
    return *nothing;
}

int never_stops(double ratio)
{
    int *nothing = NULL, sign = 0;
    if (ratio * ratio > 2)
        sign = 1;
    return *nothing + sign; //~ null-dereference
}

void label(char *text, size_t size, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(text, size, format, values);
    va_end(values);
}

void labels_then_appends(void)
{
    char text[6];
    label(text, sizeof text, "n%d", -123);
    strcat(text, "s"); //~ out-of-bounds
}

int labels_and_fits(void)
{
    char text[6];
    label(text, sizeof text, "n%d", 12);
    strcat(text, "s");
    return 10 / (text[3] == 's');
}
