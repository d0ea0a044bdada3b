// gillie test --fail-fast
// expect main failed use-after-free
// Only three commands in a row have the fault, which is too long for a search by size alone.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char line[64], *note = NULL;
    int is_open = 0;
    while (fgets(line, sizeof line, stdin)) {
        char *command = strtok(line, " \n");
        if (!command)
            continue;
        if (strcmp(command, "create") == 0 && !note)
            note = calloc(1, 1), is_open = 1;
        else if (strcmp(command, "delete") == 0 && is_open)
            free(note), is_open = 0;
        else if (strcmp(command, "print") == 0)
            putchar(note ? *note : '-'); //~ use-after-free
    }
    if (is_open)
        free(note);
}
