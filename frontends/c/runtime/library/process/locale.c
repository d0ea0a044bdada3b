/* There is only the "C" locale. */
#include <gillie/library.h>

char *setlocale(int category, const char *name) {
    if (!BETWEEN(category, 0, 12))
        return NULL;
    if (name && name[0] && (name[0] != 'C' || name[1]))
        UNSUPPORTED("locales other than \"C\" are not modelled");
    return "C";
}
