// gillie scan --deny leak
// expect fills_by_unknown ok
// expect hands_to_unknown ok
// expect checks_with_a_handler ok
// expect resets_a_global ok
// expect calls_back ok
// expect passes_a_bad_callback failed
// expect logs_and_frees_twice failed
// expect frees_its_argument_twice failed
// expect frees_if_asked failed
// expect asks_for_it ok
// Code with no body may set, keep or never return from anything, so it causes no alarm.
#include <stdlib.h>

void fill(int *out);
void keep(void *block);
void fatal(const char *why);
void reload(void);
void log_line(const char *text);

static int *current;

int fills_by_unknown(void)
{
    int value;
    fill(&value);
    return value > 0;
}

void hands_to_unknown(void)
{
    keep(malloc(4));
}

int checks_with_a_handler(unsigned index)
{
    int table[4] = {1, 2, 3, 4};
    if (index >= 4)
        fatal("bad index");
    return table[index];
}

int resets_a_global(void)
{
    current = NULL;
    reload();
    return *current;
}

int calls_back(void (*visit)(int *), int *cell)
{
    visit(cell);
    return *cell;
}

static void discard(int *cell)
{
    free(cell);
}

int passes_a_bad_callback(void)
{
    return calls_back(discard, calloc(1, sizeof(int))); //~ use-after-free
}

void logs_and_frees_twice(void)
{
    char *line = malloc(8);
    log_line("done");
    free(line);
    free(line); //~ double-free
}

void frees_its_argument_twice(char *line)
{
    free(line);
    free(line); //~ double-free
}

struct options {
    int owns;
};

int frees_if_asked(int *cell, const struct options *options)
{
    if (options->owns)
        free(cell);
    return *cell; //~ use-after-free
}

int asks_for_it(void)
{
    struct options options = {1};
    return frees_if_asked(calloc(1, sizeof(int)), &options);
}
