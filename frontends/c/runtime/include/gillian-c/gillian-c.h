/* For harnesses written for Gillian-C. */
#ifndef GILLIAN_C_H
#define GILLIAN_C_H 1

#include <stddef.h>
#include <stdint.h>

#define ASSUME(...) __gillie_assume(!!(__VA_ARGS__))
#define ASSERT(...) \
    ((__VA_ARGS__) ? (void)0 : __gillie_fail("assertion", "the assertion `" #__VA_ARGS__ "` fails"))

#endif
