void test_fused(void) { volatile double x = 0.1; x = x * x - 0.01; }
