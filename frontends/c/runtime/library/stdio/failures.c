/* Calls that fail, in a world that offers that. A call that fails does nothing else. */
#include "stream.h"
#include <errno.h>

int __gillie_read_fails(FILE *stream, int fails) {
    __gillie_need_state(stream);
    if (!fails)
        return 0;
    stream->failed = 1;
    errno = EIO;
    return 1;
}

/* Most output is never read back, and most programs ignore its result. So that is no fork until one of
 * the two happens: the call goes on, and the file remembers that its bytes may not be there. */
int __gillie_write_fails(FILE *stream, int fails) {
    __gillie_need_state(stream);
    int error = errno, has_failed = stream->failed;
    errno = fails ? ENOSPC : error;
    stream->failed = fails || has_failed;
    struct file *file = stream->file;
    if (!file)
        return __gillie_is_concrete(fails) && fails;
    if (file->doubter != stream && file->doubts)
        __gillie_make_exact(file);
    int is_at_end = !file->feed.is_open && (stream->appends || stream->position == file->size);
    if (stream->readable || !is_at_end || __gillie_is_concrete(fails)) {
        if (fails)
            return 1;
        return 0;
    }
    struct doubt *doubt = __gillie_allocate(sizeof *doubt, 16);
    *doubt = (struct doubt){file->doubts, file->size, fails};
    file->doubts = doubt;
    file->doubter = stream;
    return 0;
}

int __gillie_call_result(int fails, int error) {
    int before = errno;
    errno = fails ? error : before;
    return -fails;
}

int __gillie_open_fails(int fails) {
    if (!fails)
        return 0;
    int is_missing = __gillie_choose((_Bool)0, "the file is missing");
    errno = is_missing ? ENOENT : EACCES;
    return 1;
}
