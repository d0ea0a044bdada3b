// gillie verify
// expect minus_one failed postcondition
// expect is_below_zero ok
// expect identity failed postcondition
// expect identity_of_a_number ok
// expect minus_zero ok
// expect minus_zero_is_false ok
// expect stores ok
// expect larger ok
// expect larger_of_anything failed postcondition
// expect magnitude ok
// expect first_is_positive failed postcondition
// expect field_is_small ok
// expect two ok
// expect successor failed postcondition
// expect keeps_the_least ok
// Floats are compared by value: a NaN equals nothing, and the two zeros are equal.

struct reading { float level; };

/*@ pred at_least(x, bound) { (x >= bound) } */
/*@ spec minus_one() { requires: emp  ensures: at_least(ret, 0) } */
double minus_one(void) { return -1.0; }

/*@ spec is_below_zero() { requires: emp  ensures: (ret < 0) * (ret > -2) * (ret == -1) } */
double is_below_zero(void) { return -1.0; }

/*@ spec identity(x) { requires: emp  ensures: (ret == x) } */
double identity(double x) { return x; }

/*@ spec identity_of_a_number(x) { requires: (x == #x)  ensures: (ret == #x) } */
double identity_of_a_number(double x) { return x; }

/*@ spec minus_zero() { requires: emp  ensures: (ret == 0) } */
double minus_zero(void) { return -0.0; }

/*@ spec minus_zero_is_false() { requires: emp  ensures: !ret } */
float minus_zero_is_false(void) { return -0.0f; }

/*@ spec stores(p, x) { requires: p -> uninit, uninit  ensures: p -> x, 3 } */
void stores(double *p, double x) { p[0] = x; p[1] = 3.0; }

/*@ spec larger(a, b) { requires: (a == a) * (b == b)  ensures: (ret >= a) * (ret >= b) } */
double larger(double a, double b) { return a < b ? b : a; }

/*@ spec larger_of_anything(a, b) { requires: emp  ensures: (ret >= a) } */
double larger_of_anything(double a, double b) { return a < b ? b : a; }

/*@ spec magnitude(x) { requires: (x == x)  ensures: at_least(ret, 0) * (ret == x || ret == -x) } */
double magnitude(double x) { return x < 0 ? -x : x; }

/*@ spec first_is_positive(a) {
      requires: array(a, 2; #vs) * (#vs[0] != 0)
      ensures:  array(a, 2; #vs) * (#vs[0] > 0) } */
void first_is_positive(const float *a) {}

/*@ spec field_is_small(r) {
      requires: r -> struct reading { #level } * (#level < 1)
      ensures:  r -> struct reading { #level } * (ret < 2) } */
float field_is_small(struct reading *r) { return r->level; }

/*@ spec two() { requires: emp  ensures: (ret / 4 * 2 == 1) * (ret != 5 / 2 + 1) } */
double two(void) { return 2.0; }

/*@ spec successor(x) { requires: emp  ensures: (x + 1 > x) } */
void successor(double x) {}

/*@ spec keeps_the_least(x, n) { requires: (x <= 5)  ensures: (ret <= 5) } */
double keeps_the_least(double x, unsigned n)
{
    /*@ invariant: (x <= 5) */
    while (n--)
        if (x > 1.0)
            x = 1.0;
    return x;
}
