// gillie scan
// expect home_initial failed null-dereference
// expect asks_twice ok
// expect sets_first ok
// expect frees_variable failed invalid-free
// expect unopened_folder failed null-dereference
// expect folder_lost ok leak
// expect size_after_failure failed uninitialised
// expect size_checked ok
// expect this_year ok
// expect own_send ok
// expect keeps_its_globals failed null-dereference
// expect digits_used ok
// expect nothing_used failed division-by-zero
#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

int home_initial(void) { return getenv("HOME")[0]; } //~ null-dereference

int asks_twice(void) { return getenv("HOME") ? getenv("HOME")[0] : 0; }

int sets_first(void)
{
    setenv("MODE", "fast", 1);
    return getenv("MODE")[0];
}

void frees_variable(void) { free(getenv("HOME")); } //~ invalid-free

void unopened_folder(void) { closedir(opendir("cache")); } //~ null-dereference

int folder_lost(void)
{
    DIR *folder = opendir("cache");
    return folder && readdir(folder);
}

int size_after_failure(void)
{
    struct stat status;
    stat("log", &status);
    return status.st_size > 0; //~ uninitialised
}

int size_checked(void)
{
    struct stat status;
    return stat("log", &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

/* A calendar looks nothing up. */
int this_year(const time_t *now) { return localtime(now)->tm_year; }

/* This is not the `send` of POSIX. */
struct message;
int send(struct message *message);
int own_send(struct message *message) { return send(message); }

int *current;

int keeps_its_globals(void)
{
    current = NULL;
    getpid();
    return *current; //~ null-dereference
}

/* The end of a number is in its text. */
long digits_used(void)
{
    char text[8] = "1.5x", *end;
    strtod(text, &end);
    return end - text + *end;
}

long nothing_used(const char *text)
{
    char *end;
    strtod(text, &end);
    if (end == text)
        return 1 / (end - text); //~ division-by-zero
    return 0;
}
