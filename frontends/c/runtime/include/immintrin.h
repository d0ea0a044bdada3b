/* The types of AVX. Only the intrinsics of <emmintrin.h> have a body. */
#ifndef __GILLIE_IMMINTRIN_H
#define __GILLIE_IMMINTRIN_H 1

#include <emmintrin.h>

typedef float __m256 __attribute__((__vector_size__(32)));
typedef double __m256d __attribute__((__vector_size__(32)));
typedef long long __m256i __attribute__((__vector_size__(32)));

#endif
