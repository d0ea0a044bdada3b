#include "stream.h"
#include <errno.h>

/* A name that the program has removed, which is how we know that no such file exists. */
struct absence {
    struct absence *next;
    char *name;
};

/* A stream does not start its block, so to `free` one is a fault. */
enum { MARGIN = 16 };

static struct file *files;
static struct absence *absences;

static void *allocate_zeros(size_t size) {
    void *block = __gillie_allocate(size, 16);
    __gillie_fill(block, 0, size);
    return block;
}

static char *copy_name(const char *name) {
    size_t size = __gillie_length(name) + 1;
    char *copy = allocate_zeros(size);
    __gillie_copy(copy, name, size);
    return copy;
}

static int is_same_name(const char *a, const char *b) {
    while (*a && *a == *b)
        a++, b++;
    return *a == *b;
}

static void refuse_in_proof(void) {
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof knows no files");
}

static struct file *find(const char *name) {
    refuse_in_proof();
    struct file *file = files;
    while (file && !(file->name && is_same_name(file->name, name)))
        file = file->next;
    return file;
}

static int was_removed(const char *name) {
    struct absence *absence = absences;
    while (absence && !is_same_name(absence->name, name))
        absence = absence->next;
    return absence != NULL;
}

/* The file, or null if it is known not to exist. */
static struct file *find_known(const char *name) {
    struct file *file = find(name);
    if (!file && !was_removed(name))
        UNSUPPORTED("this uses a file that the program did not write");
    return file;
}

static struct file *create(const char *name) {
    struct file *other = files;
    while (other && !other->name)
        other = other->next;
    if (name && other)
        __gillie_assuming("different names are different files");
    struct file *file = allocate_zeros(sizeof *file);
    file->name = name ? copy_name(name) : NULL;
    file->next = files;
    return files = file;
}

static void unlink_file(struct file *file) {
    struct absence *absence = allocate_zeros(sizeof *absence);
    absence->name = file->name;
    absence->next = absences;
    absences = absence;
    file->name = NULL;
}

static FILE *open_stream(struct file *file, int readable, int writable, int appends) {
    if (readable && file->partly_known)
        UNSUPPORTED("this reads a file that the program only appended to");
    __gillie_assuming("opening a file succeeds");
    FILE *stream = (FILE *)((char *)allocate_zeros(MARGIN + sizeof *stream) + MARGIN);
    stream->file = file;
    stream->readable = readable;
    stream->writable = writable;
    stream->appends = appends;
    stream->position = appends && !readable ? file->size : 0;
    stream->next = __gillie_open_streams;
    return __gillie_open_streams = stream;
}

static FILE *refuse(int error) {
    errno = error;
    return NULL;
}

#define IS_PURPOSE(c) ((c) == 'r' || (c) == 'w' || (c) == 'a')

FILE *fopen(const char *name, const char *mode) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    int purpose = mode[0], updates = 0, exclusive = 0;
    if (!IS_PURPOSE(purpose))
        UNDEFINED("the mode of `fopen` must start with `r`, `w` or `a`");
    for (int c = *++mode; c != 0 && c != ','; c = *++mode) {
        if (IS_PURPOSE(c))
            UNDEFINED("the mode of `fopen` may have only one of `r`, `w` and `a`; `r+` reads and writes");
        updates |= c == '+';
        exclusive |= c == 'x' && purpose != 'r';
    }
    if (__gillie_length(name) == 0)
        return refuse(ENOENT);
    if (__gillie_allocation_fails())
        return refuse(ENOMEM);

    struct file *file = purpose == 'r' || exclusive ? find_known(name) : find(name);
    if (file && exclusive)
        return refuse(EEXIST);
    if (!file && purpose == 'r')
        return refuse(ENOENT);
    if (!file) {
        file = create(name);
        file->partly_known = !was_removed(name);
    }
    if (purpose == 'w') {
        __gillie_fill(file->bytes, 0, file->size);
        file->size = 0;
        file->partly_known = 0;
        file->muddled = file->unflushed != NULL;
    }
    return open_stream(file, purpose == 'r' || updates, purpose != 'r' || updates, purpose == 'a');
}

FILE *tmpfile(void) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    refuse_in_proof();
    return __gillie_allocation_fails() ? refuse(ENOMEM) : open_stream(create(NULL), 1, 1, 0);
}

int fclose(FILE *stream) {
    OUTPUT_SUCCEEDS();
    if (!__gillie_check_stream(stream)) {
        if (STATE_IS_HIDDEN)
            __gillie_assuming("a standard stream is not used after it is closed");
        return 0;
    }
    __gillie_settle(stream);
    if (IS_STANDARD(stream)) {
        stream->use = CLOSED;
        return 0;
    }
    FILE *next = stream->next, **link = &__gillie_open_streams;
    while (*link && *link != stream)
        link = &(*link)->next;
    if (*link)
        *link = next;
    __gillie_free((char *)stream - MARGIN);
    return 0;
}

static int remove_file(const char *name) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    struct file *file = find_known(name);
    if (!file) {
        errno = ENOENT;
        return -1;
    }
    __gillie_assuming("removing or renaming a file succeeds");
    unlink_file(file);
    return 0;
}

int remove(const char *name) { return remove_file(name); }
int unlink(const char *name) { return remove_file(name); }

int rename(const char *from, const char *to) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    struct file *file = find(from), *replaced = find(to);
    if (remove_file(from) != 0)
        return -1;
    if (replaced && replaced != file)
        unlink_file(replaced);
    file->name = copy_name(to);
    return 0;
}
