// gillie test
// expect main ok
// Luhn's check on N digits notices any change to the first of them.
#include <assert.h>
unsigned char __VERIFIER_nondet_uchar(void);

#ifndef N
#define N 16
#endif

static int is_valid(const unsigned char *digits) {
    int sum = 0;
    for (int i = 0; i < N; i++) {
        int digit = digits[i];
        if (i % 2 == 0) {
            digit *= 2;
            if (digit > 9) digit -= 9;
        }
        sum += digit;
    }
    return sum % 10 == 0;
}

int main(void) {
    unsigned char digits[N], typo = __VERIFIER_nondet_uchar() % 10;
    for (int i = 0; i < N; i++) digits[i] = __VERIFIER_nondet_uchar() % 10;
    if (!is_valid(digits) || typo == digits[0]) return 0;
    digits[0] = typo;
    assert(!is_valid(digits));
    return 0;
}
