#include "checked.h"

double copysign(double, double);

static double nearest_remainder(double x, double y) {
    long double divisor = copysign(y, 0);
    /* Reducing by twice the divisor keeps the parity of the quotient, which settles ties. */
    long double rest = copysign(__gillie_math("fmod", x, y + y), 0);
    if (rest != rest)
        return __gillie_math("fmod", x, y);
    if (2 * rest > divisor) {
        rest -= divisor;
        if (2 * rest >= divisor)
            rest -= divisor;
    }
    return (double)rest * copysign(1, x);
}

double remainder(double x, double y) { return __gillie_checked(nearest_remainder(x, y), x, y); }
float remainderf(float x, float y) { return __gillie_checkedf(nearest_remainder(x, y), x, y); }
