// gillie test
// expect main failed
// Handlers run last first when `main` returns, and a definition of one's own leaves the library alone.
#include <assert.h>
#include <stdlib.h>
#include <string.h>

static char *name;

size_t strlen(const char *text) { return text == NULL; }

static void release(void) { free(name); }

static void greet(void) {
    name[0] = 'A'; //~ use-after-free
}

int main(void) {
    name = strdup("ada");
    assert(name[2] == 'a');
    atexit(greet);
    atexit(release);
}
