#ifdef __AVX2__
#define LANES 8
#endif
void test_vector(void) {  }
