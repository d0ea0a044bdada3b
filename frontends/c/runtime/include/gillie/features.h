/* What a strict `-std=` leaves of the names that ISO C lacks, by glibc's rules. Otherwise all are there. */
#ifndef __GILLIE_FEATURES_H
#define __GILLIE_FEATURES_H 1

#if !defined __STRICT_ANSI__ || defined _GNU_SOURCE || defined _DEFAULT_SOURCE || \
    defined _BSD_SOURCE || defined _SVID_SOURCE
#define __GILLIE_MISC 1
#endif

#if defined __GILLIE_MISC || defined _XOPEN_SOURCE
#define __GILLIE_XOPEN 1
#endif

#if defined __GILLIE_XOPEN || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || \
    defined _REENTRANT || defined _THREAD_SAFE
#define __GILLIE_POSIX 1
#endif

#if defined __GILLIE_MISC || _XOPEN_SOURCE - 0 >= 700 || _POSIX_C_SOURCE - 0 >= 200809L
#define __GILLIE_POSIX_2008 1
#endif

#endif
