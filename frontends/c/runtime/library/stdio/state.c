#include "stream.h"

int feof(FILE *stream) {
    if (WORLD_ANSWERS)
        return __gillie_read() == END;
    __gillie_check_stream(stream);
    return stream->at_end;
}

int ferror(FILE *stream) {
    int has_state = __gillie_check_stream(stream);
    if (STATE_IS_HIDDEN && stream == &__gillie_input)
        return stream->failed;
    OUTPUT_SUCCEEDS();
    return has_state ? stream->failed : 0;
}

void clearerr(FILE *stream) {
    if (__gillie_check_stream(stream))
        stream->at_end = stream->failed = 0;
}

int fileno(FILE *stream) {
    if (WORLD_ANSWERS)
        return (int)__gillie_unknown_number(NULL);
    return __gillie_check_stream(stream) ? stream->descriptor : OUTPUT_NUMBER(stream);
}
