#include "stream.h"

int feof(FILE *stream) { return IN_SCAN ? __gillie_read() == END : stream->at_end; }
int ferror(FILE *stream) { return OUTPUT_NUMBER(stream) ? 0 : stream->failed; }

void clearerr(FILE *stream) {
    if (!OUTPUT_NUMBER(stream))
        stream->at_end = stream->failed = 0;
}

int fileno(FILE *stream) {
    if (IN_SCAN)
        return (int)__gillie_unknown_number(NULL);
    if (stream != &__gillie_input && !OUTPUT_NUMBER(stream) && stream->file)
        UNSUPPORTED("only the standard streams have file descriptors");
    return OUTPUT_NUMBER(stream);
}

/* Nothing is buffered, so these have nothing to set. */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
    (void)stream, (void)buffer, (void)size;
    return BETWEEN(mode, 0, 2) ? 0 : END;
}

void setbuf(FILE *stream, char *buffer) { (void)stream, (void)buffer; }
void setlinebuf(FILE *stream) { (void)stream; }
