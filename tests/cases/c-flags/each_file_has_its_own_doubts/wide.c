void test_wide(void) { char copy[sizeof L"a"]; copy[7] = 0; }
