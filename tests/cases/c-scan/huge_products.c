// gillie scan
// expect image_new ok
// expect image_new_short ok
// expect one_pixel failed
// A size that wraps for huge dimensions, or is short for small ones, is the concern of the caller that gives them.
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
    pixels[3] = 255;
    return pixels;
}

unsigned char *one_pixel(void)
{
    return image_new_short(1, 1); //~ out-of-bounds
}
