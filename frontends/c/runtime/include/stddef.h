#ifndef _STDDEF_H
#define _STDDEF_H 1

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#if __STDC_VERSION__ >= 201112L
typedef struct {
    long long __integer __attribute__((__aligned__(8)));
    long double __floating;
#ifdef __i386__
    char __quad[16] __attribute__((__aligned__(16)));
#endif
} max_align_t;
#endif

#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)

#endif
