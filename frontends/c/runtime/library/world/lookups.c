/* What the program asks of the system: the environment, files, names and random numbers. */
#include "world.h"

/* The environment remembers, under the address of a name, a string for it. That remembers if it is set. */
static char *variable(const char *name) {
    TEXT(name);
    size_t length = CHOSEN(int, "the length of the variable", 0, LONGEST_TEXT);
    char *text = __gillie_new_static(length + 1);
    __gillie_take_input(text, length, NO_ZERO);
    __gillie_protect(text);
    return __gillie_remember(name, text, 0);
}

static char *value_if_set(const char *name) {
    char *text = variable(name);
    return __gillie_remember(text, (int)__gillie_choose((_Bool)0, "the variable is unset"), 0) ? NULL : text;
}

char *WORLD(getenv)(const char *name) { return value_if_set(name); }
char *WORLD(secure_getenv)(const char *name) { return value_if_set(name); }

/* What the program has set is not the world's to choose. */
static int change_variable(const char *name, int is_unset) {
    TEXT(name);
    __gillie_assuming("changing the environment succeeds");
    __gillie_remember(__gillie_remember(name, some_object(), 1), is_unset, 1);
    return 0;
}

int WORLD(setenv)(const char *name, const char *value, int replace) { return TEXT(value), change_variable(name, 0); }
int WORLD(unsetenv)(const char *name) { return change_variable(name, 1); }

int WORLD(rand)(void) { return CHOSEN(int, "%s()", 0, INT_MAX); }
long WORLD(random)(void) { return CHOSEN(int, "%s()", 0, INT_MAX); }
long WORLD(lrand48)(void) { return CHOSEN(int, "%s()", 0, INT_MAX); }
long WORLD(mrand48)(void) { return __gillie_choose(0, "%s()"); }
void WORLD(srand)(unsigned seed) { __gillie_write(1, (unsigned char)seed); }
void WORLD(srandom)(unsigned seed) { __gillie_write(1, (unsigned char)seed); }

/* The start of `struct stat`. */
struct status {
#ifdef __i386__
    unsigned long before[11];
    long size, block_size, rest[9];
#else
    unsigned long device, inode, links;
    unsigned mode, user, group, unused;
    unsigned long special;
    long size, block_size, rest[10];
#endif
};

static int describe_file(struct status *status) {
    set_unknown(status, sizeof *status);
    status->size = CHOSEN(long, "the size of the file", 0, LARGEST_FILE);
    status->block_size = UNKNOWN(512, 1 << 24);
    return 0;
}

int WORLD(stat)(const char *name, void *status) { return TEXT(name), FAILS() ? -1 : describe_file(status); }
int WORLD(lstat)(const char *name, void *status) { return TEXT(name), FAILS() ? -1 : describe_file(status); }

int WORLD(fstatat)(int folder, const char *name, void *status, int flags) {
    return TEXT(name), FAILS() ? -1 : describe_file(status);
}

/* It cannot be made to fail on a descriptor that is open. */
int WORLD(fstat)(int descriptor, void *status) { return describe_file(status), ACTS(); }

enum { LONGEST_PATH = 4095, LONGEST_HOST_NAME = 64 };

static char *take_path(char *place, size_t size) {
    size_t length = CHOSEN(int, "the length of the path", 1, size == 0 ? LONGEST_PATH : (long)LEAST(size - 1, LONGEST_PATH));
    if (!place)
        place = __gillie_allocate(GREATEST(size, length + 1), 16);
    take_text(place, length, NO_ZERO);
    *place = '/';
    return place;
}

char *WORLD(getcwd)(char *place, size_t size) {
    return FAILS() || size == 1 || (place && size == 0) ? NULL : take_path(place, size);
}

char *WORLD(realpath)(const char *name, char *place) { return TEXT(name), FAILS() ? NULL : take_path(place, 0); }

long WORLD(readlink)(const char *name, char *place, size_t size) {
    TEXT(name);
    if (FAILS() || size == 0)
        return -1;
    long length = CHOSEN(int, "the length of the link", 1, (long)LEAST(size, LONGEST_PATH));
    __gillie_take_input(place, (size_t)length, NO_ZERO);
    return length;
}

int WORLD(gethostname)(char *place, size_t size) {
    if (size < 2)
        return -1;
    take_text(place, CHOSEN(int, "the length of the name", 1, (long)LEAST(size - 1, LONGEST_HOST_NAME)), NO_SPACE);
    return ACTS();
}

#define FOUND() (FAILS() ? NULL : some_object())

void *WORLD(getpwnam)(const char *name) { return TEXT(name), FOUND(); }
void *WORLD(getpwuid)(unsigned user) { return FOUND(); }
void *WORLD(getgrnam)(const char *name) { return TEXT(name), FOUND(); }
void *WORLD(getgrgid)(unsigned group) { return FOUND(); }
void *WORLD(gethostbyname)(const char *name) { return TEXT(name), FOUND(); }
void *WORLD(getservbyname)(const char *name, const char *protocol) { return TEXT(name), FOUND(); }
void *WORLD(getprotobyname)(const char *name) { return TEXT(name), FOUND(); }
char *WORLD(getlogin)(void) { return FOUND(); }
char *WORLD(ttyname)(int descriptor) { return FOUND(); }
void *WORLD(dlsym)(void *library, const char *name) { return TEXT(name), FOUND(); }

enum { ADDRESS_INFO_SIZE = 48, LAST_ADDRESS_ERROR = -11 };

/* The first of the list stands for all of it. */
int WORLD(getaddrinfo)(const char *host, const char *service, const void *hints, void **list) {
    if (FAILS())
        return (int)UNKNOWN(LAST_ADDRESS_ERROR, -1);
    set_unknown(*list = __gillie_allocate(ADDRESS_INFO_SIZE, 16), ADDRESS_INFO_SIZE);
    return 0;
}

void WORLD(freeaddrinfo)(void *list) { __gillie_free(list); }
