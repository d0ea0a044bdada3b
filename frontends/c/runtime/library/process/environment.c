/* In a run the environment starts empty. Elsewhere only what the program set or unset is known. */
#include <errno.h>
#include <gillie/library.h>

/* Never freed, so that earlier results of `getenv` stay valid. The latest comes first. */
struct change {
    struct change *next;
    /* Null if the variable was unset. */
    char *value;
    /* The name and then the value, each with its terminator. */
    char text[];
};

static struct change *changes;

/* Null if the program has neither set nor unset the variable. */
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

static char *value_of(const char *name) {
    size_t length = __gillie_length(name);
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(NULL);
    if (length == 0)
        return NULL;
    struct change *change = change_of(name, length);
    if (!change && !HAS_HOST)
        UNSUPPORTED("this reads an environment variable that the program did not set");
    return change ? change->value : NULL;
}

/* For the library's own readers, which go on as if a variable that is not known were unset. */
const char *__gillie_variable(const char *name, int *is_known) {
    struct change *change = change_of(name, __gillie_length(name));
    *is_known = *is_known && (change || HAS_HOST);
    return change ? change->value : NULL;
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
    struct change *change = __gillie_allocate(sizeof *change + length + 1 + value_size, 16);
    change->value = value ? change->text + length + 1 : NULL;
    __gillie_copy(change->text, name, length + 1);
    __gillie_copy(change->value, value, value_size);
    change->next = changes;
    changes = change;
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
