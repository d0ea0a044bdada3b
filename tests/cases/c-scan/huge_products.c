// gillie scan
// expect image_new ok
// expect image_new_short failed
// A size that wraps only for huge dimensions is the caller's concern; one that is short for small ones is not.
#include <stdlib.h>

unsigned char *image_new(unsigned width, unsigned height)
{
    if (width == 0 || height == 0)
        return NULL;
    unsigned char *pixels = malloc(width * height * 4);
    pixels[3] = 255;
    return pixels;
}

unsigned char *image_new_short(unsigned width, unsigned height)
{
    if (width == 0 || height == 0)
        return NULL;
    unsigned char *pixels = malloc(width * height * 3);
    pixels[3] = 255; //~ out-of-bounds
    return pixels;
}
