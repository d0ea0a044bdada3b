/* Descriptors: making, closing, reading and writing. */
#include "world.h"

enum { FIRST_FREE = 3 };

static int new_descriptor(void) {
    __gillie_assuming("a new descriptor is from 3 to 1023");
    int descriptor = CHOSEN(int, "the new descriptor", FIRST_FREE, LAST_DESCRIPTOR);
    __gillie_new_descriptor(descriptor);
    return descriptor;
}

static int new_pair(int *pair) {
    pair[0] = new_descriptor();
    pair[1] = new_descriptor();
    return 0;
}

#define OPENS() (FAILS() ? -1 : new_descriptor())

int WORLD(open)(const char *name, int flags, ...) { return TEXT(name), OPENS(); }
int WORLD(open64)(const char *name, int flags, ...) { return TEXT(name), OPENS(); }
int WORLD(openat)(int folder, const char *name, int flags, ...) { return TEXT(name), OPENS(); }
int WORLD(creat)(const char *name, unsigned mode) { return TEXT(name), OPENS(); }
int WORLD(shm_open)(const char *name, int flags, unsigned mode) { return TEXT(name), OPENS(); }
int WORLD(mkstemp)(char *pattern) { return TEXT(pattern), *pattern = *pattern, OPENS(); }
int WORLD(socket)(int domain, int type, int protocol) { return OPENS(); }
int WORLD(epoll_create)(int size) { return OPENS(); }
int WORLD(epoll_create1)(int flags) { return OPENS(); }
int WORLD(eventfd)(unsigned count, int flags) { return OPENS(); }
int WORLD(dup)(int descriptor) { return OPENS(); }
int WORLD(pipe)(int *pair) { return FAILS() ? -1 : new_pair(pair); }
int WORLD(pipe2)(int *pair, int flags) { return FAILS() ? -1 : new_pair(pair); }
int WORLD(socketpair)(int domain, int type, int protocol, int *pair) { return FAILS() ? -1 : new_pair(pair); }

int WORLD(dup2)(int descriptor, int target) {
    __gillie_hand_over_descriptor(target);
    return ACTS() | target;
}

int WORLD(close)(int descriptor) { return __gillie_close_descriptor(descriptor), ACTS(); }

/* An address, or an option, of at most the size that the caller has room for. */
static void set_sized(void *place, unsigned *size) {
    if (place) {
        set_unknown(place, *size);
        *size = (unsigned)UNKNOWN(0, *size);
    }
}

int WORLD(accept)(int socket, void *address, unsigned *size) {
    return FAILS() ? -1 : (set_sized(address, size), new_descriptor());
}

int WORLD(accept4)(int socket, void *address, unsigned *size, int flags) { return WORLD(accept)(socket, address, size); }
int WORLD(getsockname)(int socket, void *address, unsigned *size) { return set_sized(address, size), ACTS(); }
int WORLD(getpeername)(int socket, void *address, unsigned *size) { return set_sized(address, size), ACTS(); }

int WORLD(getsockopt)(int socket, int level, int option, void *value, unsigned *size) {
    return set_sized(value, size), ACTS();
}

static long receive(void *bytes, size_t size) {
    long count = CHOSEN(long, "the number of bytes read", -1, (long)LEAST(size, LARGEST_TRANSFER));
    NOTED(count < 0);
    __gillie_take_input(bytes, (size_t)GREATEST(count, 0), ANY_BYTES);
    return count;
}

long WORLD(read)(int descriptor, void *bytes, size_t size) { return receive(bytes, size); }
long WORLD(pread)(int descriptor, void *bytes, size_t size, long offset) { return receive(bytes, size); }
long WORLD(recv)(int socket, void *bytes, size_t size, int flags) { return receive(bytes, size); }

long WORLD(recvfrom)(int socket, void *bytes, size_t size, int flags, void *address, unsigned *address_size) {
    return set_sized(address, address_size), receive(bytes, size);
}

static long transmit(const void *bytes, size_t size) {
    __gillie_read_range(bytes, size);
    long count = UNKNOWN(-1, (long)LEAST(size, LARGEST_TRANSFER));
    return NOTED(count < 0), count;
}

long WORLD(write)(int descriptor, const void *bytes, size_t size) { return transmit(bytes, size); }
long WORLD(pwrite)(int descriptor, const void *bytes, size_t size, long offset) { return transmit(bytes, size); }
long WORLD(send)(int socket, const void *bytes, size_t size, int flags) { return transmit(bytes, size); }

long WORLD(sendto)(int socket, const void *bytes, size_t size, int flags, const void *address, unsigned address_size) {
    return transmit(bytes, size);
}

static long offset_in_file(void) {
    long offset = UNKNOWN(-1, LARGEST_FILE);
    return NOTED(offset < 0), offset;
}

long WORLD(lseek)(int descriptor, long offset, int origin) { return offset_in_file(); }
long WORLD(lseek64)(int descriptor, long offset, int origin) { return offset_in_file(); }

/* Only these commands write through their argument. */
enum { GET_LOCK = 5, GET_OWNER = 16, GET_OPEN_FILE_LOCK = 36 };

int WORLD(fcntl)(int descriptor, int command, ...) {
    if (command == GET_LOCK || command == GET_OWNER || command == GET_OPEN_FILE_LOCK) {
        __builtin_va_list arguments;
        __builtin_va_start(arguments, command);
        KEPT(__builtin_va_arg(arguments, void *));
    }
    int result = (int)UNKNOWN(-1, INT_MAX);
    return NOTED(result < 0), result;
}
