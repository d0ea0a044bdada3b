/* Each returns `result`, and sets `errno` if finite arguments had no finite one. */
#ifndef CHECKED_H
#define CHECKED_H 1

double __gillie_checked(double result, double x, double y);
float __gillie_checkedf(double result, double x, double y);

/* The same for a function whose result is 0 only by underflow. */
double __gillie_nonzero(double result, double x, double y);
float __gillie_nonzerof(double result, double x, double y);

#endif
