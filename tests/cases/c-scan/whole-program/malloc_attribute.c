// gillie scan
// expect reads_what_was_made ok
// expect destroyed_twice failed double-free
// expect never_destroyed ok leak
// expect past_stated_size failed out-of-bounds
// Such a function may have set its block up, so only the attributes say anything of it.
#include <stddef.h>

struct widget {
    int width, cells[64];
};

void widget_destroy(int how, struct widget *widget);
__attribute__((malloc, malloc(widget_destroy, 2))) struct widget *widget_new(int width);
__attribute__((malloc, alloc_size(1, 2))) void *rows_new(size_t count, size_t size);

int reads_what_was_made(void)
{
    struct widget *widget = widget_new(3);
    int is_wide = widget->width > widget->cells[63];
    widget_destroy(0, widget);
    return is_wide;
}

void destroyed_twice(void)
{
    struct widget *widget = widget_new(3);
    widget_destroy(0, widget);
    widget_destroy(0, widget); //~ double-free
}

int never_destroyed(void) { return widget_new(3)->width; }

int *past_stated_size(void)
{
    int *rows = rows_new(3, sizeof *rows);
    rows[3] = 0; //~ out-of-bounds
    return rows;
}
