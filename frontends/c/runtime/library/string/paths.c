/* POSIX's `basename`, under the name that <libgen.h> gives it. It may cut the slashes off its argument. */
#include <gillie/library.h>

char *__xpg_basename(char *path) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_pointer(path);
    if (!path || !*path)
        return ".";
    size_t length = __gillie_length(path), end = length;
    while (end > 0 && path[end - 1] == '/')
        end--;
    if (end == 0)
        return path + length - 1;
    if (end < length)
        path[end] = 0;
    while (end > 0 && path[end - 1] != '/')
        end--;
    return path + end;
}
