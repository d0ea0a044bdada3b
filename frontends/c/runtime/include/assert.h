/* No guard: each inclusion looks at NDEBUG anew. */
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) \
    ((__VA_ARGS__) ? (void)0 : __gillie_fail("assertion", "the assertion `" #__VA_ARGS__ "` fails"))
#endif

#if __STDC_VERSION__ >= 201112L || defined _GNU_SOURCE || defined _ISOC11_SOURCE
#define static_assert _Static_assert
#endif

#ifndef _ASSERT_H
#define _ASSERT_H 1
_Noreturn void __assert_fail(const char *, const char *, unsigned, const char *);
#endif
