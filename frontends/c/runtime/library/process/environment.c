/* In a run the environment starts empty. In a test each variable is an input, from when it is first
 * read. */
#include "../input/sources.h"
#include <errno.h>

/* Never freed, so that earlier results of `getenv` stay valid. The latest comes first. */
struct change {
    struct change *next;
    /* Null if the variable was unset. */
    char *value;
    /* The name and then the value, each with its terminator. */
    char text[];
};

static struct change *changes;

/* Null if the program has not read, set or unset the variable. */
static struct change *change_of(const char *name, size_t length) {
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof does not know the environment");
    for (struct change *change = changes; change; change = change->next) {
        size_t same = 0;
        while (same <= length && change->text[same] == name[same])
            same++;
        if (same > length)
            return change;
    }
    return NULL;
}

static struct change *add_change(const char *name, size_t length, size_t value_size) {
    struct change *change = __gillie_allocate(sizeof *change + length + 1 + value_size, 16);
    __gillie_copy(change->text, name, length + 1);
    change->value = NULL;
    change->next = changes;
    return changes = change;
}

/* What the variable was when the program started. */
static struct change *inherit(const char *name, size_t length) {
    struct change *change = add_change(name, length, 0);
    int source = open_source(VARIABLE, name);
    if (source >= 0) {
        change->value = __gillie_new_static(__gillie_extent(source) + 1, "the value of a variable");
        __gillie_take_string(change->value, source);
    }
    return change;
}

static char *value_of(const char *name) {
    size_t length = __gillie_length(name);
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    if (length == 0)
        return NULL;
    struct change *change = change_of(name, length);
    return (change ? change : inherit(name, length))->value;
}

/* For the library's own readers, which go on as if a variable that is not known were unset. */
const char *__gillie_variable(const char *name, int *is_known) {
    int is_settled = change_of(name, __gillie_length(name)) || HAS_HOST;
    *is_known = *is_known && is_settled;
    return is_settled ? value_of(name) : NULL;
}

static int record(const char *name, const char *value) {
    size_t length = 0;
    while (name && name[length] && name[length] != '=')
        length++;
    if (length == 0 || name[length]) {
        errno = EINVAL;
        return -1;
    }
    size_t value_size = value ? __gillie_length(value) + 1 : 0;
    __gillie_assuming("changing the environment succeeds");
    /* Nothing reads it back there. */
    if (!HAS_HISTORY)
        return 0;
    struct change *change = add_change(name, length, value_size);
    change->value = value ? change->text + length + 1 : NULL;
    __gillie_copy(change->value, value, value_size);
    return 0;
}

char *getenv(const char *name) { return value_of(name); }
char *secure_getenv(const char *name) { return value_of(name); }

int unsetenv(const char *name) {
    TOUCH(name);
    return record(name, NULL);
}

int setenv(const char *name, const char *value, int replace) {
    if (!value)
        __gillie_fail("null-dereference", "the value for `setenv` is null");
    return HAS_HISTORY && !replace && name && value_of(name) ? 0 : record(name, value);
}
