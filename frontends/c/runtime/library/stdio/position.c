#include "stream.h"
#include <errno.h>
#include <stdio.h>

static void need_positions(FILE *stream) {
    __gillie_need_state(stream);
    if (!stream->file)
        UNSUPPORTED("positions in a standard stream are not modelled");
    __gillie_make_exact(stream->file);
    if (stream->appends && !stream->readable && !stream->is_bare && stream->file->feed.is_open)
        stream->position = __gillie_size_of(stream->file);
}

static long position_of(FILE *stream) {
    if (WORLD_ANSWERS)
        return __gillie_unknown_number(NULL);
    need_positions(stream);
    return (long)stream->position - (long)stream->pushed_back;
}

int __gillie_move_to(FILE *stream, long long offset, int origin) {
    long current = position_of(stream);
    FILE *writer = stream->file->unflushed;
    if (origin == SEEK_END && (stream->file->muddled || (writer && writer != stream)))
        UNSUPPORTED("where this file ends depends on when another stream's output was flushed");
    long start = origin == SEEK_END ? (long)__gillie_size_of(stream->file) : origin == SEEK_CUR ? current : 0;
    if (!BETWEEN(origin, SEEK_SET, SEEK_END) || offset < -start || offset > LONG_MAX / 4) {
        errno = EINVAL;
        return -1;
    }
    stream->position = (size_t)(start + offset);
    return 0;
}

static int seek(FILE *stream, long offset, int origin) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    if (__gillie_move_to(stream, offset, origin) != 0)
        return -1;
    __gillie_settle(stream);
    stream->pushed_back = 0;
    stream->at_end = 0;
    return 0;
}

long ftell(FILE *stream) { return position_of(stream); }
long ftello(FILE *stream) { return position_of(stream); }
int fseek(FILE *stream, long offset, int origin) { return seek(stream, offset, origin); }
int fseeko(FILE *stream, long offset, int origin) { return seek(stream, offset, origin); }
int fsetpos(FILE *stream, const fpos_t *saved) { return seek(stream, saved->__position, SEEK_SET); }

int fgetpos(FILE *stream, fpos_t *saved) {
    *saved = (fpos_t){position_of(stream), 0};
    return 0;
}

void rewind(FILE *stream) {
    seek(stream, 0, SEEK_SET);
    if (!WORLD_ANSWERS)
        stream->failed = 0;
}
