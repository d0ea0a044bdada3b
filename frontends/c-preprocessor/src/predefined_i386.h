/* How the macros of gcc 12 for i386 differ from those of `predefined.h`. */
#undef _LP64
#undef __INT64_C
#define __INT64_C(c) c ## LL
#undef __INT64_MAX__
#define __INT64_MAX__ 0x7fffffffffffffffLL
#undef __INT64_TYPE__
#define __INT64_TYPE__ long long int
#undef __INTMAX_C
#define __INTMAX_C(c) c ## LL
#undef __INTMAX_MAX__
#define __INTMAX_MAX__ 0x7fffffffffffffffLL
#undef __INTMAX_TYPE__
#define __INTMAX_TYPE__ long long int
#undef __INTPTR_MAX__
#define __INTPTR_MAX__ 0x7fffffff
#undef __INTPTR_TYPE__
#define __INTPTR_TYPE__ int
#undef __INTPTR_WIDTH__
#define __INTPTR_WIDTH__ 32
#undef __INT_FAST16_MAX__
#define __INT_FAST16_MAX__ 0x7fffffff
#undef __INT_FAST16_TYPE__
#define __INT_FAST16_TYPE__ int
#undef __INT_FAST16_WIDTH__
#define __INT_FAST16_WIDTH__ 32
#undef __INT_FAST32_MAX__
#define __INT_FAST32_MAX__ 0x7fffffff
#undef __INT_FAST32_TYPE__
#define __INT_FAST32_TYPE__ int
#undef __INT_FAST32_WIDTH__
#define __INT_FAST32_WIDTH__ 32
#undef __INT_FAST64_MAX__
#define __INT_FAST64_MAX__ 0x7fffffffffffffffLL
#undef __INT_FAST64_TYPE__
#define __INT_FAST64_TYPE__ long long int
#undef __INT_LEAST64_MAX__
#define __INT_LEAST64_MAX__ 0x7fffffffffffffffLL
#undef __INT_LEAST64_TYPE__
#define __INT_LEAST64_TYPE__ long long int
#undef __LONG_MAX__
#define __LONG_MAX__ 0x7fffffffL
#undef __LONG_WIDTH__
#define __LONG_WIDTH__ 32
#undef __LP64__
#undef __PTRDIFF_MAX__
#define __PTRDIFF_MAX__ 0x7fffffff
#undef __PTRDIFF_TYPE__
#define __PTRDIFF_TYPE__ int
#undef __PTRDIFF_WIDTH__
#define __PTRDIFF_WIDTH__ 32
#undef __SIZEOF_INT128__
#undef __SIZEOF_LONG_DOUBLE__
#define __SIZEOF_LONG_DOUBLE__ 12
#undef __SIZEOF_LONG__
#define __SIZEOF_LONG__ 4
#undef __SIZEOF_POINTER__
#define __SIZEOF_POINTER__ 4
#undef __SIZEOF_PTRDIFF_T__
#define __SIZEOF_PTRDIFF_T__ 4
#undef __SIZEOF_SIZE_T__
#define __SIZEOF_SIZE_T__ 4
#undef __SIZE_MAX__
#define __SIZE_MAX__ 0xffffffffU
#undef __SIZE_TYPE__
#define __SIZE_TYPE__ unsigned int
#undef __SIZE_WIDTH__
#define __SIZE_WIDTH__ 32
#undef __UINT64_C
#define __UINT64_C(c) c ## ULL
#undef __UINT64_MAX__
#define __UINT64_MAX__ 0xffffffffffffffffULL
#undef __UINT64_TYPE__
#define __UINT64_TYPE__ long long unsigned int
#undef __UINTMAX_C
#define __UINTMAX_C(c) c ## ULL
#undef __UINTMAX_MAX__
#define __UINTMAX_MAX__ 0xffffffffffffffffULL
#undef __UINTMAX_TYPE__
#define __UINTMAX_TYPE__ long long unsigned int
#undef __UINTPTR_MAX__
#define __UINTPTR_MAX__ 0xffffffffU
#undef __UINTPTR_TYPE__
#define __UINTPTR_TYPE__ unsigned int
#undef __UINT_FAST16_MAX__
#define __UINT_FAST16_MAX__ 0xffffffffU
#undef __UINT_FAST16_TYPE__
#define __UINT_FAST16_TYPE__ unsigned int
#undef __UINT_FAST32_MAX__
#define __UINT_FAST32_MAX__ 0xffffffffU
#undef __UINT_FAST32_TYPE__
#define __UINT_FAST32_TYPE__ unsigned int
#undef __UINT_FAST64_MAX__
#define __UINT_FAST64_MAX__ 0xffffffffffffffffULL
#undef __UINT_FAST64_TYPE__
#define __UINT_FAST64_TYPE__ long long unsigned int
#undef __UINT_LEAST64_MAX__
#define __UINT_LEAST64_MAX__ 0xffffffffffffffffULL
#undef __UINT_LEAST64_TYPE__
#define __UINT_LEAST64_TYPE__ long long unsigned int
#undef __WCHAR_MAX__
#define __WCHAR_MAX__ 0x7fffffffL
#undef __WCHAR_TYPE__
#define __WCHAR_TYPE__ long int
#undef __amd64
#undef __amd64__
#undef __code_model_small__
#undef __k8
#undef __k8__
#undef __x86_64
#undef __x86_64__
#define _ILP32 1
#define __ILP32__ 1
#define __LAHF_SAHF__ 1
#define __code_model_32__ 1
#define __i386 1
#define __i386__ 1
#define __i686 1
#define __i686__ 1
#define __pentiumpro 1
#define __pentiumpro__ 1
#define i386 1
