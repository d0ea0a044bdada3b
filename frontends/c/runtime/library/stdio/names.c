/* Files by name. A name that the program has not used yet stands for what the world has under it. */
#include "../input/sources.h"
#include "stream.h"
#include <errno.h>

/* A name that is known to stand for no file. */
struct absence {
    struct absence *next;
    char *name;
};

static struct file *files;
static struct absence *absences;

static char *copy_name(const char *name) {
    size_t size = __gillie_length(name) + 1;
    char *copy = __gillie_allocate(size, 16);
    __gillie_copy(copy, name, size);
    return copy;
}

static int is_same_name(const char *a, const char *b) {
    while (*a && *a == *b)
        a++, b++;
    return *a == *b;
}

static struct file *find(const char *name) {
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof knows no files");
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

struct file *__gillie_new_file(const char *name) {
    struct file *other = files;
    while (other && !other->name)
        other = other->next;
    if (name && other)
        __gillie_assuming("different names are different files");
    struct file *file = __gillie_allocate(sizeof *file, 16);
    *file = (struct file){.next = files, .name = name ? copy_name(name) : NULL};
    return files = file;
}

static struct file *refuse(int error) {
    errno = error;
    return NULL;
}

struct file *__gillie_find_file(const char *name) {
    struct file *file = find(name);
    if (file || !*name || was_removed(name))
        return file ? file : refuse(ENOENT);
    int source = open_source(NAMED_FILE, name);
    if (source < 0)
        return refuse(-source);
    file = __gillie_new_file(name);
    file->feed = (struct feed){source, 1};
    return file;
}

struct file *__gillie_open_file(const char *name, int flags) {
    if (__gillie_length(name) == 0)
        return refuse(ENOENT);
    int error = errno, is_exclusive = (flags & CREATES) && (flags & EXCLUSIVE);
    int needs_start = (flags & ACCESS) != WRITE_ONLY || !(flags & APPENDS);
    struct file *file = find(name);
    /* To create a file that is not known succeeds in a test, as any other opening does. */
    if (!file && (!(flags & CREATES) || (is_exclusive ? HAS_HOST : needs_start && !(flags & TRUNCATES))))
        file = __gillie_find_file(name);
    if (file && is_exclusive)
        return refuse(EEXIST);
    if (!file && !(flags & CREATES))
        return NULL;
    if (!file) {
        errno = error;
        file = __gillie_new_file(name);
        file->tail_of = needs_start || is_exclusive || was_removed(name) ? NULL : file->name;
    }
    if (flags & TRUNCATES)
        __gillie_empty(file);
    else if (needs_start || file->is_abridged)
        __gillie_make_exact(file);
    return file;
}

static void unlink_file(struct file *file) {
    struct absence *absence = __gillie_allocate(sizeof *absence, 16);
    *absence = (struct absence){absences, file->name};
    absences = absence;
    file->name = NULL;
}

static int remove_file(const char *name) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    struct file *file = __gillie_find_file(name);
    if (!file)
        return -1;
    __gillie_assuming("removing or renaming a file succeeds");
    unlink_file(file);
    return 0;
}

int remove(const char *name) { return remove_file(name); }
int unlink(const char *name) { return remove_file(name); }

int rename(const char *from, const char *to) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    struct file *file = __gillie_find_file(from), *replaced = find(to);
    if (!file || !*to)
        return refuse(ENOENT), -1;
    remove_file(from);
    if (replaced && replaced != file)
        unlink_file(replaced);
    file->name = copy_name(to);
    return 0;
}
