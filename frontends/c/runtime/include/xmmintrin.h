/* The types of SSE. Its floating-point intrinsics have no body. */
#ifndef __GILLIE_XMMINTRIN_H
#define __GILLIE_XMMINTRIN_H 1

typedef int __m64 __attribute__((__vector_size__(8)));
typedef float __m128 __attribute__((__vector_size__(16)));

#define _MM_SHUFFLE(d, c, b, a) ((d) << 6 | (c) << 4 | (b) << 2 | (a))
#define _mm_prefetch(address, hint) __builtin_prefetch(address)
#define _mm_pause() ((void)0)

#include <emmintrin.h>

#endif
