/* A program has one thread, so every plain access is atomic. */
#ifndef _STDATOMIC_H
#define _STDATOMIC_H 1

typedef enum {
    memory_order_relaxed, memory_order_consume, memory_order_acquire,
    memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;

typedef _Atomic _Bool atomic_bool;
typedef _Atomic char atomic_char;
typedef _Atomic signed char atomic_schar;
typedef _Atomic unsigned char atomic_uchar;
typedef _Atomic short atomic_short;
typedef _Atomic unsigned short atomic_ushort, atomic_char16_t;
typedef _Atomic int atomic_int, atomic_wchar_t, atomic_int_least32_t;
typedef _Atomic unsigned atomic_uint, atomic_char32_t, atomic_uint_least32_t;
typedef _Atomic long atomic_long;
typedef _Atomic unsigned long atomic_ulong;
typedef _Atomic __INTPTR_TYPE__ atomic_intptr_t, atomic_ptrdiff_t, atomic_int_fast32_t;
typedef _Atomic __UINTPTR_TYPE__ atomic_uintptr_t, atomic_size_t, atomic_uint_fast32_t;
typedef _Atomic __INT64_TYPE__ atomic_intmax_t, atomic_int_least64_t, atomic_int_fast64_t;
typedef _Atomic __UINT64_TYPE__ atomic_uintmax_t, atomic_uint_least64_t, atomic_uint_fast64_t;
typedef _Atomic long long atomic_llong;
typedef _Atomic unsigned long long atomic_ullong;
typedef struct { _Bool __set; } atomic_flag;

#define ATOMIC_FLAG_INIT {0}
#define ATOMIC_VAR_INIT(value) (value)
#define kill_dependency(value) (value)
#define atomic_thread_fence(order) ((void)(order))
#define atomic_signal_fence(order) ((void)(order))
#define atomic_is_lock_free(object) (sizeof *(object) <= 8)

#define atomic_init(object, value) ((void)(*(object) = (value)))
#define atomic_store(object, value) ((void)(*(object) = (value)))
#define atomic_load(object) ((void)0, *(object))

/* Stores `next`, which may use `__old` and `__operand`, and gives the old value. */
#define __atomic_update(object, operand, next) ({ \
    __typeof__(&*(object)) __object = (object); \
    __typeof__((void)0, (operand)) __operand = (operand); \
    __typeof__((void)0, *__object) __old = *__object; \
    *__object = (__typeof__(__old))(next); \
    __old; })

#define atomic_exchange(object, value) __atomic_update(object, value, __operand)
#define atomic_fetch_add(object, n) __atomic_update(object, n, (unsigned long long)__old + __operand)
#define atomic_fetch_sub(object, n) __atomic_update(object, n, (unsigned long long)__old - __operand)
#define atomic_fetch_or(object, bits) __atomic_update(object, bits, __old | __operand)
#define atomic_fetch_xor(object, bits) __atomic_update(object, bits, __old ^ __operand)
#define atomic_fetch_and(object, bits) __atomic_update(object, bits, __old & __operand)

#define atomic_compare_exchange_strong(object, expected, desired) ({ \
    __typeof__(&*(object)) __object = (object); \
    __typeof__(&*(expected)) __expected = (expected); \
    __typeof__((void)0, *__object) __desired = (desired); \
    _Bool __same = *__object == *__expected; \
    if (__same) *__object = __desired; else *__expected = *__object; \
    __same; })
#define atomic_compare_exchange_weak atomic_compare_exchange_strong
#define atomic_flag_test_and_set(flag) atomic_exchange(&(flag)->__set, 1)
#define atomic_flag_clear(flag) atomic_store(&(flag)->__set, 0)

#define atomic_store_explicit(object, value, order) atomic_store(object, value)
#define atomic_load_explicit(object, order) atomic_load(object)
#define atomic_exchange_explicit(object, value, order) atomic_exchange(object, value)
#define atomic_fetch_add_explicit(object, n, order) atomic_fetch_add(object, n)
#define atomic_fetch_sub_explicit(object, n, order) atomic_fetch_sub(object, n)
#define atomic_fetch_or_explicit(object, bits, order) atomic_fetch_or(object, bits)
#define atomic_fetch_xor_explicit(object, bits, order) atomic_fetch_xor(object, bits)
#define atomic_fetch_and_explicit(object, bits, order) atomic_fetch_and(object, bits)
#define atomic_compare_exchange_strong_explicit(object, expected, desired, success, failure) \
    atomic_compare_exchange_strong(object, expected, desired)
#define atomic_compare_exchange_weak_explicit atomic_compare_exchange_strong_explicit
#define atomic_flag_test_and_set_explicit(flag, order) atomic_flag_test_and_set(flag)
#define atomic_flag_clear_explicit(flag, order) atomic_flag_clear(flag)

#endif
