/* POSIX adds much to some ISO headers. Those come from the system if its headers fit our target. */
#ifndef __GILLIE_SYSTEM_H
#define __GILLIE_SYSTEM_H 1

#if (defined __i386__ ? __has_include(<gnu/stubs-32.h>) : __has_include(<gnu/stubs-64.h>)) && __has_include(<sys/io.h>)
#define __GILLIE_SYSTEM_HEADERS 1
#endif

#endif
