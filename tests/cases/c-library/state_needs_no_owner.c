// gillie verify
// expect roll ok
// expect complain ok
// expect prepare ok
// expect first_word ok
// expect leave ok
// expect next_word inconclusive unsupported
// expect key inconclusive unsupported
// expect note inconclusive unsupported
// expect save inconclusive unsupported
// expect localise inconclusive unsupported
// A proof may use the library's state without owning it. What it cannot know is `unsupported`.
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void goodbye(void) {}

/*@ spec roll() { requires: emp ensures: (0 <= ret) * (ret < 6) } */
int roll(void) {
    srand(1);
    return rand() % 6;
}

/*@ spec complain() { requires: emp ensures: emp } */
void complain(void) {
    errno = ENOENT;
    perror("open");
    fprintf(stderr, "%s\n", strerror(errno));
}

/*@ spec prepare() { requires: emp ensures: emp } */
void prepare(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    setenv("MODE", "fast", 0);
    atexit(goodbye);
    putchar('>');
    fflush(NULL);
    clearerr(stdin);
}

/*@ spec first_word() { requires: emp ensures: (ret == 97) } */
int first_word(void) {
    char text[] = "a b";
    return *strtok(text, " ");
}

/*@ spec leave() { requires: emp ensures: emp } */
void leave(void) { exit(fclose(stdout)); }

/*@ spec next_word() { requires: emp ensures: emp } */
void next_word(void) { strtok(NULL, " "); }

/*@ spec key() { requires: emp ensures: emp } */
void key(void) { getchar(); }

/*@ spec note(out) { requires: emp ensures: emp } */
void note(FILE *out) {
    fputs("a", out);
    fflush(out);
}

/*@ spec save() { requires: emp ensures: emp } */
void save(void) { fopen("notes", "w"); }

/*@ spec localise() { requires: emp ensures: emp } */
void localise(void) { setlocale(LC_ALL, ""); }
