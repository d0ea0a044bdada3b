// gillie test
// expect main ok
// A day among the first N years from 1970 becomes a date, and the date that day again.
#include <assert.h>
unsigned __VERIFIER_nondet_uint(void);

#ifndef N
#define N 12
#endif

static int is_leap(unsigned year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

static unsigned days_in(unsigned year, unsigned month) {
    static const unsigned char DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return DAYS[month] + (month == 1 && is_leap(year));
}

int main(void) {
    unsigned serial = __VERIFIER_nondet_uint() % (365 * N), day = serial, year = 1970, month = 0;
    while (day >= 365u + is_leap(year)) day -= 365 + is_leap(year), year++;
    while (day >= days_in(year, month)) day -= days_in(year, month), month++;
    unsigned march_year = year - (month < 2), march_month = (month + 10) % 12;
    unsigned days = 365 * march_year + march_year / 4 - march_year / 100 + march_year / 400;
    assert(days + (153 * march_month + 2) / 5 + day - 719468 == serial);
    return 0;
}
