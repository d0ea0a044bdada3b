/* Prints the types and values of what the ISO headers define, beside common system headers. */
#define _GNU_SOURCE

#ifdef SYSTEM_FIRST
#include "system_headers.h"
#endif

#include <assert.h>
#include <complex.h>
#include <ctype.h>
#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

#include "system_headers.h"

#define TYPE_NAME(x) _Generic((x), int: "int", unsigned: "unsigned", long: "long", \
    unsigned long: "unsigned long", long long: "long long", unsigned long long: "unsigned long long", \
    float: "float", double: "double", long double: "long double", default: "narrow")
#define VALUE(x) printf("%s: %s %La\n", #x, TYPE_NAME(x), (long double)(x))
#define LIMITS(kind) VALUE(INT##kind##_MIN), VALUE(INT##kind##_MAX), VALUE(UINT##kind##_MAX)
#define FLOATS(kind) VALUE(kind##_MIN), VALUE(kind##_MAX), VALUE(kind##_EPSILON), VALUE(kind##_TRUE_MIN)
#define LAYOUT(type) printf("%s: %zu %zu\n", #type, sizeof(type), alignof(type))

int main(void) {
    LIMITS(8), LIMITS(16), LIMITS(32), LIMITS(64), LIMITS(_FAST16), LIMITS(_LEAST16), LIMITS(PTR), LIMITS();
    FLOATS(FLT), FLOATS(DBL), FLOATS(LDBL);
    VALUE(SIZE_MAX), VALUE(LONG_MIN), VALUE(LLONG_MIN), VALUE(ULLONG_MAX), VALUE(CHAR_MIN), VALUE(WEOF);
    VALUE(UINT8_C(1)), VALUE(UINT32_C(1)), VALUE(INT64_C(1)), VALUE(RAND_MAX), VALUE(PATH_MAX), VALUE(EILSEQ);
    VALUE(M_E), VALUE(M_LOG2E), VALUE(M_LOG10E), VALUE(M_LN2), VALUE(M_LN10), VALUE(M_PI), VALUE(M_PI_2);
    VALUE(M_PI_4), VALUE(M_1_PI), VALUE(M_2_PI), VALUE(M_2_SQRTPI), VALUE(M_SQRT2), VALUE(M_SQRT1_2);
    VALUE(INFINITY), VALUE(HUGE_VAL), VALUE(NAN), VALUE((ssize_t)0), VALUE((int_fast16_t)0), VALUE((wint_t)0);
    LAYOUT(max_align_t), LAYOUT(mbstate_t), LAYOUT(fpos_t), LAYOUT(lldiv_t), LAYOUT(mtx_t), LAYOUT(jmp_buf);
    LAYOUT(struct tm), LAYOUT(struct stat), LAYOUT(pthread_mutex_t), LAYOUT(struct sigaction), LAYOUT(regex_t);
    puts(PRId8 PRIu64 PRIxFAST16 PRIXPTR SCNd8 SCNu16 SCNxMAX);

    atomic_int counter = INT_MAX;
    int expected = 5;
    printf("%d ", atomic_fetch_add(&counter, 1));
    printf("%d ", atomic_compare_exchange_strong(&counter, &expected, 7));
    printf("%d %x\n", expected, ntohl(0x01020304));
    return 0;
}
