#ifndef SIZES_H
#define SIZES_H 1

#include <gillie/library.h>

/* A test follows a size that cannot be had to a null result. A proof or a scan takes a symbolic one to
 * be one that can, which is part of "allocation succeeds". */
#define EXCEEDS(size, limit) ((HAS_HISTORY || __gillie_is_concrete(size)) && (size) > (limit))

/* No object can span half of the address space. */
#define TOO_LARGE(size) EXCEEDS(size, LONG_MAX)

#endif
