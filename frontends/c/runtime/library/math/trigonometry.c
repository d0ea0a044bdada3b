#include "checked.h"

double sin(double x) { return __gillie_checked(__gillie_math("sin", x), x, 0); }
double cos(double x) { return __gillie_checked(__gillie_math("cos", x), x, 0); }
double tan(double x) { return __gillie_checked(__gillie_math("tan", x), x, 0); }
double asin(double x) { return __gillie_checked(__gillie_math("asin", x), x, 0); }
double acos(double x) { return __gillie_checked(__gillie_math("acos", x), x, 0); }
double atan(double x) { return __gillie_checked(__gillie_math("atan", x), x, 0); }
double sinh(double x) { return __gillie_checked(__gillie_math("sinh", x), x, 0); }
double cosh(double x) { return __gillie_checked(__gillie_math("cosh", x), x, 0); }
double tanh(double x) { return __gillie_checked(__gillie_math("tanh", x), x, 0); }
double asinh(double x) { return __gillie_checked(__gillie_math("asinh", x), x, 0); }
double acosh(double x) { return __gillie_checked(__gillie_math("acosh", x), x, 0); }
double atanh(double x) { return __gillie_checked(__gillie_math("atanh", x), x, 0); }
double atan2(double x, double y) {
    return __gillie_nonzero(__gillie_math("atan2", x, y), x, y);
}

float sinf(float x) { return __gillie_checkedf(__gillie_math("sin", (double)x), x, 0); }
float cosf(float x) { return __gillie_checkedf(__gillie_math("cos", (double)x), x, 0); }
float tanf(float x) { return __gillie_checkedf(__gillie_math("tan", (double)x), x, 0); }
float asinf(float x) { return __gillie_checkedf(__gillie_math("asin", (double)x), x, 0); }
float acosf(float x) { return __gillie_checkedf(__gillie_math("acos", (double)x), x, 0); }
float atanf(float x) { return __gillie_checkedf(__gillie_math("atan", (double)x), x, 0); }
float sinhf(float x) { return __gillie_checkedf(__gillie_math("sinh", (double)x), x, 0); }
float coshf(float x) { return __gillie_checkedf(__gillie_math("cosh", (double)x), x, 0); }
float tanhf(float x) { return __gillie_checkedf(__gillie_math("tanh", (double)x), x, 0); }
float asinhf(float x) { return __gillie_checkedf(__gillie_math("asinh", (double)x), x, 0); }
float acoshf(float x) { return __gillie_checkedf(__gillie_math("acosh", (double)x), x, 0); }
float atanhf(float x) { return __gillie_checkedf(__gillie_math("atanh", (double)x), x, 0); }
float atan2f(float x, float y) {
    return __gillie_nonzerof(__gillie_math("atan2", (double)x, (double)y), x, y);
}
