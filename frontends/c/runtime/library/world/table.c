/* Functions that need only a line: what they read, what they set, and what they may give. */
#include "world.h"

enum { LAST_PROCESS = 1 << 22, TIME_SIZE = 56, SIGNAL_SET_SIZE = 128, ACTION_SIZE = 152 };

#define OPTIONAL(pointer, effect) ((pointer) ? (effect) : (void)0)

/* Files. */
int WORLD(access)(const char *name, int mode) { return TEXT(name), LOOKS_UP(); }
int WORLD(chdir)(const char *name) { return TEXT(name), LOOKS_UP(); }
int WORLD(remove)(const char *name) { return TEXT(name), ACTS(); }
int WORLD(unlink)(const char *name) { return TEXT(name), ACTS(); }
int WORLD(unlinkat)(int folder, const char *name, int flags) { return TEXT(name), ACTS(); }
int WORLD(rmdir)(const char *name) { return TEXT(name), ACTS(); }
int WORLD(mkdir)(const char *name, unsigned mode) { return TEXT(name), ACTS(); }
int WORLD(mkfifo)(const char *name, unsigned mode) { return TEXT(name), ACTS(); }
int WORLD(chmod)(const char *name, unsigned mode) { return TEXT(name), ACTS(); }
int WORLD(chown)(const char *name, unsigned user, unsigned group) { return TEXT(name), ACTS(); }
int WORLD(truncate)(const char *name, long size) { return TEXT(name), ACTS(); }
int WORLD(utime)(const char *name, const void *times) { return TEXT(name), ACTS(); }
int WORLD(utimes)(const char *name, const void *times) { return TEXT(name), ACTS(); }
int WORLD(rename)(const char *from, const char *to) { return TEXT(from), TEXT(to), ACTS(); }
int WORLD(link)(const char *from, const char *to) { return TEXT(from), TEXT(to), ACTS(); }
int WORLD(symlink)(const char *from, const char *to) { return TEXT(from), TEXT(to), ACTS(); }
char *WORLD(mkdtemp)(char *pattern) { return TEXT(pattern), *pattern = *pattern, ACTS() ? NULL : pattern; }
int WORLD(fnmatch)(const char *pattern, const char *name, int flags) { return TEXT(pattern), TEXT(name), UNKNOWN(0, 1); }
unsigned WORLD(umask)(unsigned mask) { return UNKNOWN(0, 0777); }

/* Descriptors and sockets. None of these keeps or closes one. */
int WORLD(isatty)(int descriptor) { return UNKNOWN(0, 1); }
int WORLD(fsync)(int descriptor) { return ACTS(); }
int WORLD(fdatasync)(int descriptor) { return ACTS(); }
int WORLD(fchdir)(int descriptor) { return ACTS(); }
int WORLD(fchmod)(int descriptor, unsigned mode) { return ACTS(); }
int WORLD(fchown)(int descriptor, unsigned user, unsigned group) { return ACTS(); }
int WORLD(ftruncate)(int descriptor, long size) { return ACTS(); }
int WORLD(flock)(int descriptor, int operation) { return ACTS(); }
int WORLD(listen)(int socket, int backlog) { return ACTS(); }
int WORLD(shutdown)(int socket, int how) { return ACTS(); }
int WORLD(bind)(int socket, const void *address, unsigned size) { return __gillie_read_range(address, size), ACTS(); }
int WORLD(connect)(int socket, const void *address, unsigned size) { return __gillie_read_range(address, size), LOOKS_UP(); }
int WORLD(setsockopt)(int socket, int level, int option, const void *value, unsigned size) { return __gillie_read_range(value, size), ACTS(); }
int WORLD(tcgetattr)(int descriptor, void *modes) { return set_unknown(modes, 60), ACTS(); }
int WORLD(tcsetattr)(int descriptor, int when, const void *modes) { return TOUCH(modes), ACTS(); }
int WORLD(poll)(void *watched, size_t count, int timeout) { return KEPT(watched), UNKNOWN(-1, LEAST(count, INT_MAX)); }
int WORLD(select)(int count, void *in, void *out, void *errors, void *timeout) { return KEPT(in), KEPT(out), KEPT(errors), KEPT(timeout), UNKNOWN(-1, INT_MAX); }
int WORLD(inet_pton)(int family, const char *text, void *address) { return TEXT(text), set_unknown(address, family == 10 ? 16 : 4), UNKNOWN(0, 1); }
unsigned WORLD(inet_addr)(const char *text) { return TEXT(text), UNKNOWN(0, 0xffffffff); }
const char *WORLD(inet_ntop)(int family, const void *address, char *text, unsigned size) { return TOUCH(address), TOUCH(text), KEPT(text), ACTS() ? NULL : text; }

/* Processes. */
int WORLD(getpid)(void) { return UNKNOWN(1, LAST_PROCESS); }
int WORLD(getppid)(void) { return UNKNOWN(0, LAST_PROCESS); }
unsigned WORLD(getuid)(void) { return UNKNOWN(0, INT_MAX); }
unsigned WORLD(geteuid)(void) { return UNKNOWN(0, INT_MAX); }
unsigned WORLD(getgid)(void) { return UNKNOWN(0, INT_MAX); }
unsigned WORLD(getegid)(void) { return UNKNOWN(0, INT_MAX); }
int WORLD(setuid)(unsigned user) { return ACTS(); }
int WORLD(setgid)(unsigned group) { return ACTS(); }
int WORLD(setsid)(void) { return UNKNOWN(-1, LAST_PROCESS); }
int WORLD(fork)(void) { return UNKNOWN(-1, LAST_PROCESS); }
int WORLD(wait)(int *status) { return OPTIONAL(status, set_unknown(status, sizeof *status)), UNKNOWN(-1, LAST_PROCESS); }
int WORLD(waitpid)(int process, int *status, int options) { return WORLD(wait)(status); }
int WORLD(system)(const char *command) { return OPTIONAL(command, TEXT(command)), UNKNOWN(-1, 0xffff); }
long WORLD(sysconf)(int name) { return UNKNOWN(-1, LONG_MAX); }
int WORLD(getpagesize)(void) { return 4096; }
int WORLD(sched_yield)(void) { return 0; }
unsigned WORLD(alarm)(unsigned seconds) { return UNKNOWN(0, INT_MAX); }
void *WORLD(dlopen)(const char *name, int flags) { return FAILS() ? NULL : some_object(); }
int WORLD(dlclose)(void *library) { return ACTS(); }
char *WORLD(dlerror)(void) { return __gillie_unknown_pointer(NULL); }

/* Signals. `raise` and `kill` may run a handler, which can do anything. */
int WORLD(sigemptyset)(void *set) { return __gillie_fill(set, 0, SIGNAL_SET_SIZE), 0; }
int WORLD(sigfillset)(void *set) { return __gillie_fill(set, 255, SIGNAL_SET_SIZE), 0; }
int WORLD(sigaddset)(void *set, int signal) { return set_unknown(set, sizeof(long)), 0; }
int WORLD(sigdelset)(void *set, int signal) { return set_unknown(set, sizeof(long)), 0; }
int WORLD(sigprocmask)(int how, const void *set, void *old) { return OPTIONAL(old, set_unknown(old, SIGNAL_SET_SIZE)), 0; }
int WORLD(sigaction)(int signal, const void *action, void *old) { return OPTIONAL(old, set_unknown(old, ACTION_SIZE)), ACTS(); }

/* Locks, as one thread sees them. Waiting on a condition lets other threads do anything. */
int WORLD(pthread_mutex_init)(void *mutex, const void *kind) { return __gillie_fill(mutex, 0, 40), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_mutex_destroy)(void *mutex) { return TOUCH(mutex), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_mutex_lock)(void *mutex) { return TOUCH(mutex), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_mutex_trylock)(void *mutex) { return TOUCH(mutex), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_mutex_unlock)(void *mutex) { return TOUCH(mutex), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_cond_init)(void *condition, const void *kind) { return __gillie_fill(condition, 0, 48), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_cond_destroy)(void *condition) { return TOUCH(condition), UNKNOWN(0, LAST_ERROR); }
int WORLD(pthread_cond_signal)(void *condition) { return TOUCH(condition), 0; }
int WORLD(pthread_cond_broadcast)(void *condition) { return TOUCH(condition), 0; }
size_t WORLD(pthread_self)(void) { return UNKNOWN(1, LONG_MAX); }

/* Calendars. */
void *WORLD(localtime)(const long *time) { return TOUCH(time), __gillie_unknown_pointer(NULL); }
void *WORLD(gmtime)(const long *time) { return TOUCH(time), __gillie_unknown_pointer(NULL); }
char *WORLD(ctime)(const long *time) { return TOUCH(time), __gillie_unknown_pointer(NULL); }
char *WORLD(asctime)(const void *time) { return TOUCH(time), __gillie_unknown_pointer(NULL); }
void *WORLD(localtime_r)(const long *time, void *parts) { return TOUCH(time), set_unknown(parts, TIME_SIZE), ACTS() ? NULL : parts; }
void *WORLD(gmtime_r)(const long *time, void *parts) { return TOUCH(time), set_unknown(parts, TIME_SIZE), ACTS() ? NULL : parts; }
long WORLD(mktime)(void *parts) { return set_unknown(parts, TIME_SIZE), UNKNOWN(-LARGEST_FILE, LARGEST_FILE); }
long WORLD(timegm)(void *parts) { return WORLD(mktime)(parts); }
int WORLD(nanosleep)(const void *time, void *left) { return TOUCH(time), OPTIONAL(left, set_unknown(left, 2 * sizeof(long))), ACTS(); }
void WORLD(tzset)(void) {}

/* Text that the library words, which fills at most the room that it is given. */
static size_t some_text(char *place, size_t size) {
    if (size == 0)
        return 0;
    size_t length = UNKNOWN(0, LEAST(size - 1, LONGEST_TEXT));
    set_unknown(place, length);
    place[length] = 0;
    return length;
}

static char *message(void) {
    __gillie_assuming("nothing depends on the words of an error's message");
    return "Unknown error";
}

size_t WORLD(strftime)(char *place, size_t size, const char *format, const void *parts) { return TOUCH(format), TOUCH(parts), some_text(place, size); }
int WORLD(strerror_r)(int error, char *place, size_t size) { return some_text(place, size), UNKNOWN(0, LAST_ERROR); }
char *WORLD(strerror)(int error) { return message(); }
char *WORLD(strsignal)(int signal) { return message(); }
const char *WORLD(gai_strerror)(int error) { return message(); }
void WORLD(openlog)(const char *name, int options, int facility) { KEPT(name); }
void WORLD(syslog)(int priority, const char *format, ...) { TOUCH(format); }
void WORLD(closelog)(void) {}
