// gillie test
// expect main ok
#include <assert.h>
#include <signal.h>

static void on_signal(int number) { assert(0); }

int main(void) {
    struct sigaction action, earlier;
    action.sa_handler = on_signal;
    action.sa_flags = 0;
    sigemptyset(&action.sa_mask);
    assert(sigaddset(&action.sa_mask, SIGTERM) == 0 && sigaddset(&action.sa_mask, 0) == -1);
    assert(signal(SIGINT, SIG_IGN) == SIG_DFL && signal(SIGKILL, SIG_IGN) == SIG_ERR);
    assert(sigaction(SIGINT, &action, &earlier) == 0 && earlier.sa_handler == SIG_IGN);
    assert(signal(SIGINT, SIG_DFL) == on_signal);
}
