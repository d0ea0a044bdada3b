#ifndef _MATH_H
#define _MATH_H 1

#include <gillie/features.h>

typedef float float_t;
typedef double double_t;

#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN (-2147483647 - 1)
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#ifdef __GILLIE_XOPEN
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_2_SQRTPI 1.1283791670955126
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
#endif

int __fpclassify(double), __fpclassifyf(float), __fpclassifyl(long double);
int __signbit(double), __signbitf(float), __signbitl(long double);
int __isinf(double), __isinff(float), __isinfl(long double);
int __gillie_lessgreater(long double, long double);

#define __by_float_type(name, x) _Generic((x), float: name##f, long double: name##l, default: name)(x)
#define fpclassify(x) __by_float_type(__fpclassify, x)
#define signbit(x) __by_float_type(__signbit, x)
#define isinf(x) __by_float_type(__isinf, x)
#define isnan(x) (fpclassify(x) == FP_NAN)
#define isfinite(x) (fpclassify(x) > FP_INFINITE)
#define isnormal(x) (fpclassify(x) == FP_NORMAL)
#define isgreater(x, y) ((x) > (y))
#define isgreaterequal(x, y) ((x) >= (y))
#define isless(x, y) ((x) < (y))
#define islessequal(x, y) ((x) <= (y))
#define islessgreater(x, y) __gillie_lessgreater(x, y)
#define isunordered(x, y) (isnan(x) | isnan(y))

#define __declare_math(T, s) \
    T sqrt##s(T), cbrt##s(T), exp##s(T), exp2##s(T), expm1##s(T), log##s(T), log2##s(T), \
      log10##s(T), log1p##s(T), logb##s(T), sin##s(T), cos##s(T), tan##s(T), asin##s(T), \
      acos##s(T), atan##s(T), sinh##s(T), cosh##s(T), tanh##s(T), asinh##s(T), acosh##s(T), \
      atanh##s(T), erf##s(T), erfc##s(T), tgamma##s(T), lgamma##s(T), fabs##s(T), floor##s(T), \
      ceil##s(T), trunc##s(T), round##s(T), rint##s(T), nearbyint##s(T), pow##s(T, T), \
      atan2##s(T, T), hypot##s(T, T), fmod##s(T, T), remainder##s(T, T), copysign##s(T, T), \
      fmin##s(T, T), fmax##s(T, T), fdim##s(T, T), nextafter##s(T, T), fma##s(T, T, T), \
      nexttoward##s(T, long double), remquo##s(T, T, int *), frexp##s(T, int *), modf##s(T, T *), \
      ldexp##s(T, int), scalbn##s(T, int), scalbln##s(T, long), nan##s(const char *); \
    int ilogb##s(T); \
    long lround##s(T), lrint##s(T); \
    long long llround##s(T), llrint##s(T);

__declare_math(double, )
__declare_math(float, f)
__declare_math(long double, l)

#endif
