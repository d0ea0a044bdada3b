/* The environment starts empty. */
#include <errno.h>
#include <gillie/library.h>

struct variable {
    struct variable *next;
    size_t name_length;
    /* The name and then the value, each with its terminator. */
    char text[];
};

static struct variable *variables;

static struct variable **find(const char *name) {
    size_t length = __gillie_length(name);
    struct variable **link = &variables;
    for (; *link; link = &(*link)->next) {
        size_t same = 0;
        while (same <= length && (*link)->text[same] == name[same])
            same++;
        if (same > length)
            break;
    }
    return link;
}

static int is_name(const char *name) {
    size_t length = 0;
    while (name && name[length] && name[length] != '=')
        length++;
    if (length > 0 && !name[length])
        return 1;
    errno = EINVAL;
    return 0;
}

static char *value_of(const char *name) {
    struct variable *found = *find(name);
    return found ? found->text + found->name_length + 1 : NULL;
}

char *getenv(const char *name) { return value_of(name); }
char *secure_getenv(const char *name) { return value_of(name); }

int unsetenv(const char *name) {
    if (!is_name(name))
        return -1;
    /* The entry is blanked and kept, as earlier results of `getenv` stay valid. */
    struct variable *found = *find(name);
    if (found)
        found->text[0] = '=';
    return 0;
}

int setenv(const char *name, const char *value, int replace) {
    if (!is_name(name))
        return -1;
    if (!replace && *find(name))
        return 0;
    size_t name_length = __gillie_length(name), value_size = __gillie_length(value) + 1;
    struct variable *added = __gillie_allocate(sizeof *added + name_length + 1 + value_size, 16);
    added->name_length = name_length;
    __gillie_copy(added->text, name, name_length + 1);
    __gillie_copy(added->text + name_length + 1, value, value_size);
    unsetenv(name);
    added->next = variables;
    variables = added;
    return 0;
}
