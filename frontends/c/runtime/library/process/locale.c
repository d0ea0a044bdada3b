/* There is only the "C" locale. */
#include <errno.h>
#include <gillie/library.h>

enum { ALL = 6, CATEGORIES = 13 };

const char *__gillie_variable(const char *name, int *is_known);

static int is_same(const char *name, const char *other) {
    for (; *name == *other; name++, other++)
        if (*name == 0)
            return 1;
    return 0;
}

static void choose(const char *name) {
    if (!is_same(name, "C") && !is_same(name, "POSIX"))
        UNSUPPORTED("locales other than \"C\" are not modelled");
}

static void choose_from_environment(int category) {
    static const char *const variables[CATEGORIES] = {
        "LC_CTYPE", "LC_NUMERIC", "LC_TIME", "LC_COLLATE", "LC_MONETARY", "LC_MESSAGES", "LC_ALL",
        "LC_PAPER", "LC_NAME", "LC_ADDRESS", "LC_TELEPHONE", "LC_MEASUREMENT", "LC_IDENTIFICATION"};
    const char *order[] = {"LC_ALL", variables[category], "LANG"}, *name = NULL;
    int is_known = 1;
    for (int at = 0; at < 3 && !(name && *name); at++)
        name = __gillie_variable(order[at], &is_known);
    if (name && *name)
        choose(name);
    if (!is_known)
        __gillie_unexplored("this takes its locale from the environment, and was tested only with \"C\"");
}

char *setlocale(int category, const char *name) {
    if (!BETWEEN(category, 0, CATEGORIES - 1)) {
        errno = EINVAL;
        return NULL;
    }
    if (!name)
        return "C";
    if (*name)
        choose(name);
    else if (MAY_APPROXIMATE)
        __gillie_assuming("the environment's locale is \"C\"");
    else
        for (int each = 0; each < CATEGORIES; each++)
            if (each != ALL && (category == ALL || category == each))
                choose_from_environment(each);
    return "C";
}
