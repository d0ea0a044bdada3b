/* Puts the program in the surroundings above. Its files live in memory, so none of yours is touched. */

#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>

long syscall(long, ...);
int clearenv(void), putenv(char *);

enum { REPRO_FIRST_DESCRIPTOR = 512, REPRO_MOST_FILES = 256, REPRO_CREATES = 0100, REPRO_EXCLUSIVE = 0200 };

static struct repro_file { char name[16384], path[32]; } repro_table[REPRO_MOST_FILES];
static int repro_file_count;

static void repro_hold(int descriptor, const char *bytes, size_t size) {
    int made = (int)syscall(SYS_memfd_create, "gillie", 0);
    repro_check(syscall(SYS_write, made, bytes, size) == (long)size, "the reproducer could make a file");
    syscall(SYS_lseek, made, 0L, SEEK_SET);
    if (made != descriptor)
        syscall(SYS_dup3, made, descriptor, 0), syscall(SYS_close, made);
}

static struct repro_file *repro_find(const char *name) {
    for (int at = 0; *name && at < repro_file_count; at++)
        if (strcmp(repro_table[at].name, name) == 0) return &repro_table[at];
    return NULL;
}

static const char *repro_create(const char *name, const char *bytes, size_t size) {
    repro_check(repro_file_count < REPRO_MOST_FILES, "the reproducer has room for another file");
    int descriptor = REPRO_FIRST_DESCRIPTOR + repro_file_count;
    struct repro_file *file = &repro_table[repro_file_count++];
    snprintf(file->name, sizeof file->name, "%s", name);
    snprintf(file->path, sizeof file->path, "/proc/self/fd/%d", descriptor);
    repro_hold(descriptor, bytes, size);
    return file->path;
}

/* The path of a file, or one that leads nowhere. */
static const char *repro_path(const char *name) { return repro_find(name) ? repro_find(name)->path : ""; }

/* The same for a file that is opened with these flags of `open`. */
static const char *repro_opened(const char *name, int flags) {
    if (!*name || !(flags & REPRO_CREATES)) return repro_path(name);
    if (!repro_find(name)) return repro_create(name, "", 0);
    return flags & REPRO_EXCLUSIVE ? (errno = EEXIST, NULL) : repro_path(name);
}

static FILE *repro_stream(const char *name, const char *mode, FILE *(*reopen)(), FILE *stream) {
    const char *path = repro_opened(name, (*mode != 'r') * REPRO_CREATES | !!strchr(mode, 'x') * REPRO_EXCLUSIVE);
    const char plain[] = {*mode, strchr(mode, '+') ? '+' : 0, 0};
    return path ? ((FILE *(*)(const char *, const char *, FILE *))reopen)(path, plain, stream) : NULL;
}

static int repro_descriptor(const char *name, int flags) {
    const char *path = repro_opened(name, flags);
    return path ? (int)syscall(SYS_openat, -100, path, flags & ~(REPRO_CREATES | REPRO_EXCLUSIVE | 0400000)) : -1;
}

static int repro_rename(const char *from, const char *to) {
    struct repro_file *file = repro_find(from), *replaced = repro_find(to);
    if (!file) return errno = ENOENT, -1;
    if (replaced && replaced != file) *replaced->name = 0;
    return snprintf(file->name, sizeof file->name, "%s", to), 0;
}

__attribute__((constructor(101))) static void repro_surround(void) {
    repro_hold(0, repro_stdin, sizeof repro_stdin - 1);
    clearenv();
    for (char **variable = repro_variables; *variable; variable++) putenv(*variable);
    for (const struct repro_text *file = repro_files; file->name; file++)
        repro_create(file->name, file->bytes, file->size);
}

static struct repro_series *repro_series(const char *name) {
    struct repro_series *series = repro_readings;
    while (series->name && strcmp(series->name, name) != 0) series++;
    return series->name ? series : NULL;
}

/* When the readings run out, the last one stays. */
static long long repro_reading(const char *name, long long usual) {
    struct repro_series *series = repro_series(name);
    if (!series || !series->count) return usual;
    series->taken += series->taken < series->count;
    return series->values[series->taken - 1];
}

static int repro_now(long *moment, const char *seconds, long unit) {
    char parts[32];
    snprintf(parts, sizeof parts, "%s.ns", seconds);
    moment[0] = (long)repro_reading(seconds, 1700000000);
    moment[1] = (long)repro_reading(parts, 0) / unit;
    return 0;
}

static struct repro_series *repro_chance;

static void repro_seed(void) {
    static int seedings;
    char name[32];
    snprintf(name, sizeof name, ++seedings > 1 ? "rand.%d" : "rand", seedings);
    repro_chance = repro_series(name);
}

static int repro_random(void) {
    return repro_chance->taken < repro_chance->count ? (int)repro_chance->values[repro_chance->taken++] : 0;
}

/* One wrapper may call another, and only the outer one asks. */
static int repro_depth;

static int repro_call_fails(int error) {
    if (!REPRO_IO_MAY_FAIL || repro_depth > 1 || !repro_next->size || !repro_next_input().bits) return 0;
    errno = error ? error : repro_next_input().bits ? ENOENT : EACCES;
    return 1;
}

static int repro_stream_fails(FILE *stream, int error) {
    return repro_call_fails(error) && (!stream || (stream->_flags |= _IO_ERR_SEEN));
}

#ifndef REPRO_LACKS_MEMORY
#define REPRO_LACKS_MEMORY() 0
#endif

/* A new stream is an allocation too, which the linker cannot wrap inside the library. */
#define ALLOCATES(call) (REPRO_LACKS_MEMORY() ? (errno = ENOMEM, (FILE *)NULL) : call)
#define OPENS_NAMED(call) ({ int lacks = *name && REPRO_LACKS_MEMORY(); OPENS(NULL, lacks ? (errno = ENOMEM, (FILE *)NULL) : call); })
#define OPENS(failure, call) (repro_call_fails(0) ? failure : call)
#define READS(stream, failure, call) (repro_stream_fails(stream, EIO) ? failure : call)
#define WRITES(stream, failure, call) (repro_stream_fails(stream, ENOSPC) ? failure : call)
#define CLOSES(call) ({ int fails = repro_call_fails(EIO), result = call; fails ? -1 : result; })
#define LISTED(call) ({ va_list list; va_start(list, format); int result = call; va_end(list); result; })

/* The linker sends the program's calls of `symbol`, which stands for `function`, here. */
#define WRAP(function, symbol, type, parameters, ...) \
    type __real_##symbol parameters;                  \
    type __wrap_##symbol parameters {                 \
        type(*real) parameters = __real_##symbol;     \
        repro_depth++;                                \
        type outcome = (__VA_ARGS__);                 \
        repro_depth--;                                \
        return outcome;                               \
    }
