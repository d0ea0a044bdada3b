/* These functions have no bodies: a path that computes with complex numbers is inconclusive. */
#ifndef _COMPLEX_H
#define _COMPLEX_H 1

#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
#define CMPLX(x, y) ((double)(x) + I * (double)(y))
#define CMPLXF(x, y) ((float)(x) + I * (float)(y))
#define CMPLXL(x, y) ((long double)(x) + I * (long double)(y))

#define __declare_complex(T, C, s) \
    T cabs##s(C), carg##s(C), creal##s(C), cimag##s(C); \
    C conj##s(C), cproj##s(C), csqrt##s(C), cexp##s(C), clog##s(C), cpow##s(C, C), csin##s(C), \
      ccos##s(C), ctan##s(C), casin##s(C), cacos##s(C), catan##s(C), csinh##s(C), ccosh##s(C), \
      ctanh##s(C), casinh##s(C), cacosh##s(C), catanh##s(C);

__declare_complex(double, double _Complex, )
__declare_complex(float, float _Complex, f)
__declare_complex(long double, long double _Complex, l)

#endif
