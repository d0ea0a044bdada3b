#include "checked.h"

double erf(double x) { return __gillie_checked(__gillie_math("erf", x), x, 0); }
double erfc(double x) { return __gillie_nonzero(__gillie_math("erfc", x), x, 0); }
double tgamma(double x) { return __gillie_nonzero(__gillie_math("tgamma", x), x, 0); }
double lgamma(double x) { return __gillie_checked(__gillie_math("lgamma", x), x, 0); }

float erff(float x) { return __gillie_checkedf(__gillie_math("erf", (double)x), x, 0); }
float erfcf(float x) { return __gillie_nonzerof(__gillie_math("erfc", (double)x), x, 0); }
float tgammaf(float x) { return __gillie_nonzerof(__gillie_math("tgamma", (double)x), x, 0); }
float lgammaf(float x) { return __gillie_checkedf(__gillie_math("lgamma", (double)x), x, 0); }
