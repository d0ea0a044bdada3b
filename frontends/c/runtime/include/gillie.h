/* Symbolic inputs and assumptions, for harnesses of `gillie test`. */
#ifndef __GILLIE_H
#define __GILLIE_H 1

#include <assert.h>
#include <stddef.h>

/* Each call gives any value of its type. */
_Bool gillie_bool(void);
char gillie_char(void);
signed char gillie_schar(void), gillie_int8(void);
unsigned char gillie_uchar(void), gillie_uint8(void);
short gillie_short(void), gillie_int16(void);
unsigned short gillie_ushort(void), gillie_uint16(void);
int gillie_int(void), gillie_int32(void);
unsigned gillie_uint(void), gillie_unsigned(void), gillie_uint32(void);
long gillie_long(void);
__INT64_TYPE__ gillie_int64(void);
unsigned long gillie_ulong(void);
__UINT64_TYPE__ gillie_uint64(void);
long long gillie_llong(void);
unsigned long long gillie_ullong(void);
size_t gillie_size(void), gillie_size_t(void);
float gillie_float(void);
double gillie_double(void);

/* Gives any contents to `size` bytes. */
void gillie_bytes(void *start, size_t size);

/* Ends, silently, the paths on which the condition is false. */
void gillie_assume(_Bool condition);
#define gillie_assume(...) __gillie_assume(!!(__VA_ARGS__))

#endif
