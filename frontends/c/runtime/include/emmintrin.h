/* The integer intrinsics of SSE2, lane by lane. Any other intrinsic has no body. */
#ifndef __GILLIE_EMMINTRIN_H
#define __GILLIE_EMMINTRIN_H 1

#include <xmmintrin.h>

typedef long long __m128i __attribute__((__vector_size__(16)));
typedef long long __m128i_u __attribute__((__vector_size__(16), __aligned__(1)));
typedef double __m128d __attribute__((__vector_size__(16)));

typedef union {
    __m128i __all;
    signed char __i8[16];
    unsigned char __u8[16];
    short __i16[8];
    unsigned short __u16[8];
    int __i32[4];
    unsigned __u32[4];
    unsigned long long __u64[2];
} __lanes;

static __inline int __saturate(int __value, int __least, int __most) {
    return __value < __least ? __least : __value > __most ? __most : __value;
}

/* Defines an intrinsic whose result has `value` in its lane __i. The lanes of its operands are in
   __a and __b, and __n is the number of lanes in the result. */
#define __LANES(name, parameters, a, b, lane, value)                                               \
    static __inline __m128i name parameters {                                                        \
        __lanes __a = {a}, __b = {b}, __result;                                                    \
        enum { __n = sizeof __result / sizeof __result.lane[0] };                                  \
        for (int __i = 0; __i < __n; __i++)                                                        \
            __result.lane[__i] = value;                                                            \
        return __result.__all;                                                                     \
    }
#define __BINARY(name, lane, value) __LANES(name, (__m128i __x, __m128i __y), __x, __y, lane, value)
#define __COUNTED(name, lane, value) __LANES(name, (__m128i __x, unsigned __k), __x, __x, lane, value)
#define __EACH(name, lane, operator) __BINARY(name, lane, __a.lane[__i] operator __b.lane[__i])
#define __MASK(name, lane, operator) __BINARY(name, lane, -(__a.lane[__i] operator __b.lane[__i]))
#define __PICK(name, lane, operator)                                                               \
    __BINARY(name, lane, __a.lane[__i] operator __b.lane[__i] ? __a.lane[__i] : __b.lane[__i])
#define __SATURATED(name, lane, operator, least, most)                                             \
    __BINARY(name, lane, __saturate(__a.lane[__i] operator __b.lane[__i], least, most))
#define __PACK(name, lane, wide, least, most)                                                      \
    __BINARY(name, lane, __saturate((__i < __n / 2 ? &__a : &__b)->wide[__i % (__n / 2)], least, most))
#define __UNPACK(name, lane, half)                                                                 \
    __BINARY(name, lane, (__i % 2 ? &__b : &__a)->lane[(half * __n + __i) / 2])
#define __SHIFT(name, lane, operator)                                                              \
    __COUNTED(name, lane, __k < 128 / __n ? __a.lane[__i] operator __k : 0)
#define __SHIFT_SIGNED(name, lane)                                                                 \
    __COUNTED(name, lane, __a.lane[__i] >> (__k < 128 / __n ? __k : 128 / __n - 1))

__EACH(_mm_add_epi8, __u8, +)
__EACH(_mm_add_epi16, __u16, +)
__EACH(_mm_add_epi32, __u32, +)
__EACH(_mm_add_epi64, __u64, +)
__EACH(_mm_sub_epi8, __u8, -)
__EACH(_mm_sub_epi16, __u16, -)
__EACH(_mm_sub_epi32, __u32, -)
__EACH(_mm_sub_epi64, __u64, -)
__EACH(_mm_mullo_epi16, __i16, *)
__EACH(_mm_and_si128, __u8, &)
__EACH(_mm_or_si128, __u8, |)
__EACH(_mm_xor_si128, __u8, ^)
__BINARY(_mm_andnot_si128, __u8, ~__a.__u8[__i] & __b.__u8[__i])
__BINARY(_mm_mulhi_epi16, __i16, __a.__i16[__i] * __b.__i16[__i] >> 16)
__BINARY(_mm_mulhi_epu16, __u16, (unsigned)__a.__u16[__i] * __b.__u16[__i] >> 16)
__BINARY(_mm_mul_epu32, __u64, (unsigned long long)__a.__u32[2 * __i] * __b.__u32[2 * __i])
__BINARY(_mm_madd_epi16, __u32,
         (long)__a.__i16[2 * __i] * __b.__i16[2 * __i] + __a.__i16[2 * __i + 1] * __b.__i16[2 * __i + 1])
__BINARY(_mm_avg_epu8, __u8, (__a.__u8[__i] + __b.__u8[__i] + 1) / 2)
__BINARY(_mm_avg_epu16, __u16, (__a.__u16[__i] + __b.__u16[__i] + 1) / 2)
__SATURATED(_mm_adds_epi8, __i8, +, -128, 127)
__SATURATED(_mm_adds_epu8, __u8, +, 0, 255)
__SATURATED(_mm_adds_epi16, __i16, +, -32768, 32767)
__SATURATED(_mm_adds_epu16, __u16, +, 0, 65535)
__SATURATED(_mm_subs_epi8, __i8, -, -128, 127)
__SATURATED(_mm_subs_epu8, __u8, -, 0, 255)
__SATURATED(_mm_subs_epi16, __i16, -, -32768, 32767)
__SATURATED(_mm_subs_epu16, __u16, -, 0, 65535)
__PICK(_mm_min_epu8, __u8, <)
__PICK(_mm_max_epu8, __u8, >)
__PICK(_mm_min_epi16, __i16, <)
__PICK(_mm_max_epi16, __i16, >)
__MASK(_mm_cmpeq_epi8, __i8, ==)
__MASK(_mm_cmpeq_epi16, __i16, ==)
__MASK(_mm_cmpeq_epi32, __i32, ==)
__MASK(_mm_cmpgt_epi8, __i8, >)
__MASK(_mm_cmpgt_epi16, __i16, >)
__MASK(_mm_cmpgt_epi32, __i32, >)
__MASK(_mm_cmplt_epi8, __i8, <)
__MASK(_mm_cmplt_epi16, __i16, <)
__MASK(_mm_cmplt_epi32, __i32, <)

__SHIFT(_mm_slli_epi16, __u16, <<)
__SHIFT(_mm_slli_epi32, __u32, <<)
__SHIFT(_mm_slli_epi64, __u64, <<)
__SHIFT(_mm_srli_epi16, __u16, >>)
__SHIFT(_mm_srli_epi32, __u32, >>)
__SHIFT(_mm_srli_epi64, __u64, >>)
__SHIFT_SIGNED(_mm_srai_epi16, __i16)
__SHIFT_SIGNED(_mm_srai_epi32, __i32)
__COUNTED(_mm_slli_si128, __u8, __k <= __i ? __a.__u8[__i - __k] : 0)
__COUNTED(_mm_srli_si128, __u8, __k < __n - __i ? __a.__u8[__i + __k] : 0)
__COUNTED(_mm_shuffle_epi32, __u32, __a.__u32[__k >> 2 * __i & 3])
__COUNTED(_mm_shufflelo_epi16, __u16, __a.__u16[__i < 4 ? __k >> 2 * __i & 3 : __i])
__COUNTED(_mm_shufflehi_epi16, __u16, __a.__u16[__i < 4 ? __i : 4 + (__k >> 2 * (__i - 4) & 3)])

__PACK(_mm_packs_epi16, __i8, __i16, -128, 127)
__PACK(_mm_packus_epi16, __u8, __i16, 0, 255)
__PACK(_mm_packs_epi32, __i16, __i32, -32768, 32767)
__UNPACK(_mm_unpacklo_epi8, __u8, 0)
__UNPACK(_mm_unpacklo_epi16, __u16, 0)
__UNPACK(_mm_unpacklo_epi32, __u32, 0)
__UNPACK(_mm_unpacklo_epi64, __u64, 0)
__UNPACK(_mm_unpackhi_epi8, __u8, 1)
__UNPACK(_mm_unpackhi_epi16, __u16, 1)
__UNPACK(_mm_unpackhi_epi32, __u32, 1)
__UNPACK(_mm_unpackhi_epi64, __u64, 1)

#undef __BINARY
#undef __COUNTED
#undef __EACH
#undef __MASK
#undef __PICK
#undef __SATURATED
#undef __PACK
#undef __UNPACK
#undef __SHIFT
#undef __SHIFT_SIGNED
#undef __LANES

#define __OF_LANES(lane, ...) ((__lanes){.lane = {__VA_ARGS__}}.__all)
#define _mm_setr_epi8(...) __OF_LANES(__i8, __VA_ARGS__)
#define _mm_setr_epi16(...) __OF_LANES(__i16, __VA_ARGS__)
#define _mm_setr_epi32(...) __OF_LANES(__i32, __VA_ARGS__)
#define _mm_set_epi8(p, o, n, m, l, k, j, i, h, g, f, e, d, c, b, a)                               \
    _mm_setr_epi8(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
#define _mm_set_epi16(h, g, f, e, d, c, b, a) _mm_setr_epi16(a, b, c, d, e, f, g, h)
#define _mm_set_epi32(d, c, b, a) _mm_setr_epi32(a, b, c, d)
#define _mm_set_epi64x(b, a) __OF_LANES(__u64, a, b)

static __inline __m128i _mm_setzero_si128(void) { return _mm_setr_epi32(0); }
static __inline __m128i _mm_cvtsi32_si128(int __x) { return _mm_setr_epi32(__x); }
static __inline __m128i _mm_set1_epi8(char __x) { return _mm_setr_epi8([0 ... 15] = __x); }
static __inline __m128i _mm_set1_epi16(short __x) { return _mm_setr_epi16([0 ... 7] = __x); }
static __inline __m128i _mm_set1_epi32(int __x) { return _mm_setr_epi32([0 ... 3] = __x); }
static __inline __m128i _mm_set1_epi64x(long long __x) { return _mm_set_epi64x(__x, __x); }

static __inline __m128i _mm_load_si128(const __m128i *__from) { return *__from; }
static __inline __m128i _mm_loadu_si128(const __m128i *__from) { return *__from; }
static __inline void _mm_store_si128(__m128i *__to, __m128i __x) { *__to = __x; }
static __inline void _mm_storeu_si128(__m128i *__to, __m128i __x) { *__to = __x; }

static __inline __m128i _mm_loadl_epi64(const __m128i *__from) {
    return _mm_set_epi64x(0, *(const long long *)__from);
}

static __inline void _mm_storel_epi64(__m128i *__to, __m128i __x) {
    *(unsigned long long *)__to = (__lanes){__x}.__u64[0];
}

static __inline int _mm_cvtsi128_si32(__m128i __x) { return (__lanes){__x}.__i32[0]; }
static __inline int _mm_extract_epi16(__m128i __x, int __k) { return (__lanes){__x}.__u16[__k & 7]; }

static __inline __m128i _mm_insert_epi16(__m128i __x, int __value, int __k) {
    __lanes __result = {__x};
    __result.__i16[__k & 7] = __value;
    return __result.__all;
}

static __inline int _mm_movemask_epi8(__m128i __x) {
    __lanes __a = {__x};
    int __mask = 0;
    for (int __i = 0; __i < 16; __i++)
        __mask |= __a.__u8[__i] >> 7 << __i;
    return __mask;
}

#endif
