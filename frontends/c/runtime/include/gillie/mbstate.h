/* The guards are the system's, whose headers may define these types first. */
#include <stddef.h>

#ifndef ____mbstate_t_defined
#define ____mbstate_t_defined 1
typedef struct { int __count; unsigned __value; } __mbstate_t;
#endif
typedef __mbstate_t mbstate_t;
