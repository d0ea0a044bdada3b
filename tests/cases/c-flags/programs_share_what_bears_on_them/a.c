int started, allocations;
int main(void) {}
