char minus_one(void) { return -1; }
inline int version(void) { return 2; }
void test_native(void) {  }
