#include "checked.h"
#include <errno.h>

static int is_finite(double x) { return x - x == 0; }

double __gillie_checked(double result, double x, double y) {
    if (is_finite(result))
        return result;
    if (result != result && x == x && y == y)
        errno = EDOM;
    else if (is_finite(x) && is_finite(y))
        errno = ERANGE;
    return result;
}

double __gillie_nonzero(double result, double x, double y) {
    if (result == 0 && x != 0 && is_finite(x) && is_finite(y))
        errno = ERANGE;
    return __gillie_checked(result, x, y);
}

float __gillie_checkedf(double result, double x, double y) {
    return (float)__gillie_checked((float)result, x, y);
}

float __gillie_nonzerof(double result, double x, double y) {
    return (float)__gillie_nonzero((float)result, x, y);
}
