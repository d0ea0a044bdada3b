#include <assert.h>

char minus_one(void);
extern inline int version(void) { return 1; }

void test_signs(void) { assert(minus_one() == 255); }
void test_inline(void) { int (*volatile call)(void) = version; assert(call() == 2); }
