#ifndef __arm__
#error for ARM only
#endif
void test_cross(void) {  }
