#include "../input/sources.h"
#include "stream.h"

int __gillie_has_byte(struct feed *feed) {
    if (feed->has_byte || !feed->is_open)
        return feed->has_byte;
    if (__gillie_has_next(feed->source))
        return feed->has_byte = 1;
    /* A terminal may go on after it has said that it ends. */
    feed->is_open = feed->source == STANDARD_INPUT && HAS_HOST;
    return 0;
}

unsigned char __gillie_take_byte(struct feed *feed) {
    unsigned char byte = __gillie_next(feed->source, (unsigned char)0);
    if (feed->excluded == DIGITS)
        __gillie_assume(!IS_DIGIT(byte));
    else if (feed->excluded == SPACES)
        __gillie_assume(!IS_SPACE(byte));
    feed->excluded = NOTHING;
    feed->has_byte = 0;
    return byte;
}
