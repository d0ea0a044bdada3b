#include <assert.h>

int on_idle(void), on_retry(void), optional(void);
extern int optional_level;
#pragma weak optional
_Pragma("weak optional_level")

int on_start(void) { return 10; }
int on_stop(void) { return 20; }
int on_error(void) { return 30; }

int main(void) {
    assert(on_start() + on_stop() + on_error() == 60 && on_idle() == 2 && on_retry() == 2);
    assert(!optional && !&optional_level);
}
