// gillie scan
// expect closes_argument_twice failed double-free
// expect prints_after_closing failed use-after-free
// expect closes_standard_output ok
// expect writes_too_much failed out-of-bounds
// expect writes_what_it_has ok
// expect told_too_much failed out-of-bounds
#include <stdio.h>

void closes_argument_twice(FILE *stream)
{
    fclose(stream);
    fclose(stream); //~ double-free
}

void prints_after_closing(FILE *stream, int total)
{
    fclose(stream);
    fprintf(stream, "%d\n", total); //~ use-after-free
}

int closes_standard_output(void) { return fclose(stdout); }

void writes_too_much(FILE *stream)
{
    char magic[4] = "GIF";
    fwrite(magic, 1, 6, stream); //~ out-of-bounds
}

void writes_what_it_has(FILE *stream, const void *items, size_t count) { fwrite(items, 8, count, stream); }

int told_too_much(int number)
{
    char text[4];
    return snprintf(text, 16, "n = %d", number); //~ out-of-bounds
}
