/* Opening, closing and moving in streams and folders. Each is a handle with nothing in it. */
#include "world.h"

typedef struct __dirstream DIR;

enum { NONE = -1, UNBUFFERED = 2, USUAL_BUFFER = 8192, POSITION_SIZE = 16 };

#define OPENED() (FAILS() ? NULL : __gillie_new_stream())

/* A stream remembers its descriptor, if the program has seen that. */
static void *adopt(void *stream, int descriptor) {
    if (stream) {
        __gillie_hand_over_descriptor(descriptor);
        __gillie_remember(stream, descriptor, 1);
    }
    return stream;
}

static int descriptor_of(void *stream) {
    __gillie_use_stream(stream);
    return (int)__gillie_remember(stream, UNKNOWN(0, LAST_DESCRIPTOR), 0);
}

static int finish(void *stream) {
    __gillie_close_stream(stream);
    __gillie_close_descriptor((int)__gillie_remember(stream, NONE, 0));
    return 0;
}

FILE *WORLD(fopen)(const char *name, const char *mode) { return TEXT(name), TEXT(mode), OPENED(); }
FILE *WORLD(fopen64)(const char *name, const char *mode) { return TEXT(name), TEXT(mode), OPENED(); }
FILE *WORLD(popen)(const char *command, const char *mode) { return TEXT(command), TEXT(mode), OPENED(); }
FILE *WORLD(tmpfile)(void) { return OPENED(); }
FILE *WORLD(fdopen)(int descriptor, const char *mode) { return TEXT(mode), adopt(OPENED(), descriptor); }
DIR *WORLD(opendir)(const char *name) { return TEXT(name), OPENED(); }
DIR *WORLD(fdopendir)(int descriptor) { return adopt(OPENED(), descriptor); }

/* glibc leaves a stream that it failed to reopen for the program to close, and POSIX does not. */
FILE *WORLD(freopen)(const char *name, const char *mode, FILE *stream) {
    TEXT(mode);
    __gillie_use_stream(stream);
    if (!FAILS())
        return stream;
    KEPT(stream);
    return NULL;
}

FILE *WORLD(fmemopen)(void *buffer, size_t size, const char *mode) {
    return TEXT(mode), KEPT(buffer), ACTS() ? NULL : __gillie_new_stream();
}

FILE *WORLD(open_memstream)(char **text, size_t *size) {
    return KEPT(text), KEPT(size), ACTS() ? NULL : __gillie_new_stream();
}

int WORLD(fclose)(FILE *stream) { return __gillie_assuming("output succeeds"), finish(stream); }
int WORLD(pclose)(FILE *stream) { return finish(stream), (int)UNKNOWN(-1, 0xffff); }
int WORLD(closedir)(DIR *folder) { return finish(folder); }

int WORLD(fileno)(FILE *stream) { return descriptor_of(stream); }
int WORLD(dirfd)(DIR *folder) { return descriptor_of(folder); }

void *WORLD(readdir)(DIR *folder) {
    __gillie_use_stream(folder);
    return __gillie_choose((_Bool)0, "%s finds no more") ? NULL : some_object();
}

/* These must agree with what was read before, so they are not the world's to choose. */
int WORLD(feof)(FILE *stream) { return __gillie_use_stream(stream), (int)UNKNOWN(0, 1); }
int WORLD(ferror)(FILE *stream) { return __gillie_use_stream(stream), (int)UNKNOWN(0, 1); }

static long position(FILE *stream) {
    __gillie_use_stream(stream);
    long position = CHOSEN(long, "the position in the stream", -1, LARGEST_FILE);
    return NOTED(position < 0), position;
}

long WORLD(ftell)(FILE *stream) { return position(stream); }
long WORLD(ftello)(FILE *stream) { return position(stream); }
int WORLD(fseek)(FILE *stream, long offset, int origin) { return __gillie_use_stream(stream), ACTS(); }
int WORLD(fseeko)(FILE *stream, long offset, int origin) { return __gillie_use_stream(stream), ACTS(); }
int WORLD(fsetpos)(FILE *stream, const void *saved) { return __gillie_use_stream(stream), TOUCH(saved), ACTS(); }

int WORLD(fgetpos)(FILE *stream, void *saved) {
    return __gillie_use_stream(stream), set_unknown(saved, POSITION_SIZE), ACTS();
}

void WORLD(rewind)(FILE *stream) { __gillie_use_stream(stream); }
void WORLD(rewinddir)(DIR *folder) { __gillie_use_stream(folder); }
void WORLD(clearerr)(FILE *stream) { __gillie_use_stream(stream); }
void WORLD(flockfile)(FILE *stream) { __gillie_use_stream(stream); }
void WORLD(funlockfile)(FILE *stream) { __gillie_use_stream(stream); }
void WORLD(setlinebuf)(FILE *stream) { __gillie_use_stream(stream); }

int WORLD(setvbuf)(FILE *stream, char *buffer, int mode, size_t size) {
    __gillie_use_stream(stream);
    if (!BETWEEN(mode, 0, UNBUFFERED))
        return -1;
    if (buffer && mode != UNBUFFERED) {
        __gillie_fill(buffer, 0, size);
        KEPT(buffer);
    }
    return 0;
}

void WORLD(setbuf)(FILE *stream, char *buffer) { WORLD(setvbuf)(stream, buffer, 0, USUAL_BUFFER); }
