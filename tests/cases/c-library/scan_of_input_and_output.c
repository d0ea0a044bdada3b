// gillie scan
// expect report ok
// expect say ok
// expect first_number ok
// expect level ok
// expect label failed
// expect save failed
// Streams, formats and the environment are unknown to a scan, and hide no fault beside them.
#include <stdio.h>
#include <stdlib.h>

void report(FILE *out, int count) {
    fprintf(out, "%d items\n", count);
    fflush(out);
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

int first_number(const char *path) {
    char line[32];
    int number;
    FILE *file = fopen(path, "r");
    if (!file)
        return -1;
    int found = fgets(line, sizeof line, file) && sscanf(line, "%d", &number) == 1;
    fclose(file);
    return found ? number : -1;
}

double level(void) {
    const char *text = getenv("LEVEL");
    return text ? atof(text) : 0;
}

void label(int number) {
    char text[4];
    sprintf(text, "%d", number); //~ out-of-bounds
}

void save(FILE *out) {
    int *count = calloc(1, sizeof *count);
    free(count);
    fputs("count: ", out);
    fprintf(out, "%d\n", *count); //~ use-after-free
}
