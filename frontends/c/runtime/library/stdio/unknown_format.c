/* A scan cannot try every format that a caller could pass. Before a call whose format is not written
 * out, the compiler has it judged here, and one that is not known is replaced by a marker. */
#include "format.h"

const char __gillie_unknown_format[] = "";

static int is_known(const char *format) {
    for (char c; __gillie_is_concrete(c = *format); format++)
        if (c == 0)
            return 1;
    return 0;
}

const char *__gillie_judge_format(const char *format) {
    if (!MAY_APPROXIMATE)
        return format;
    /* A replay knows every format. It learns the judgement as it learns any unknown result. */
    long judgement = __gillie_unknown_number(NULL);
    int known = is_known(format);
    if (!__gillie_is_concrete(judgement))
        __gillie_assume(judgement == known);
    if (judgement)
        return format;
    return __gillie_unknown_format;
}

const char *__gillie_judge_format_for_count(const char *format) { return __gillie_judge_format(format); }

/* Anything may have been printed, but printing is taken to succeed. */
int __gillie_unknown_text(char *buffer, size_t size) {
    if (size > 0)
        buffer[0] = 0;
    long count = __gillie_unknown_number(buffer);
    __gillie_assume(BETWEEN(count, 0, INT_MAX));
    return (int)count;
}
