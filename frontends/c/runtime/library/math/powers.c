#include "checked.h"

double sqrt(double x) { return __gillie_checked(__gillie_math("sqrt", x), x, 0); }
double cbrt(double x) { return __gillie_checked(__gillie_math("cbrt", x), x, 0); }
double exp(double x) { return __gillie_nonzero(__gillie_math("exp", x), x, 0); }
double exp2(double x) { return __gillie_nonzero(__gillie_math("exp2", x), x, 0); }
double expm1(double x) { return __gillie_checked(__gillie_math("expm1", x), x, 0); }
double log(double x) { return __gillie_checked(__gillie_math("log", x), x, 0); }
double log2(double x) { return __gillie_checked(__gillie_math("log2", x), x, 0); }
double log10(double x) { return __gillie_checked(__gillie_math("log10", x), x, 0); }
double log1p(double x) { return __gillie_checked(__gillie_math("log1p", x), x, 0); }
double pow(double x, double y) {
    return __gillie_nonzero(__gillie_math("pow", x, y), x, y);
}
double hypot(double x, double y) {
    return __gillie_checked(__gillie_math("hypot", x, y), x, y);
}
double fmod(double x, double y) {
    return __gillie_checked(__gillie_math("fmod", x, y), x, y);
}

float sqrtf(float x) { return __gillie_checkedf(__gillie_math("sqrt", (double)x), x, 0); }
float cbrtf(float x) { return __gillie_checkedf(__gillie_math("cbrt", (double)x), x, 0); }
float expf(float x) { return __gillie_nonzerof(__gillie_math("exp", (double)x), x, 0); }
float exp2f(float x) { return __gillie_nonzerof(__gillie_math("exp2", (double)x), x, 0); }
float expm1f(float x) { return __gillie_checkedf(__gillie_math("expm1", (double)x), x, 0); }
float logf(float x) { return __gillie_checkedf(__gillie_math("log", (double)x), x, 0); }
float log2f(float x) { return __gillie_checkedf(__gillie_math("log2", (double)x), x, 0); }
float log10f(float x) { return __gillie_checkedf(__gillie_math("log10", (double)x), x, 0); }
float log1pf(float x) { return __gillie_checkedf(__gillie_math("log1p", (double)x), x, 0); }
float powf(float x, float y) {
    return __gillie_nonzerof(__gillie_math("pow", (double)x, (double)y), x, y);
}
float hypotf(float x, float y) {
    return __gillie_checkedf(__gillie_math("hypot", (double)x, (double)y), x, y);
}
float fmodf(float x, float y) {
    return __gillie_checkedf(__gillie_math("fmod", (double)x, (double)y), x, y);
}
