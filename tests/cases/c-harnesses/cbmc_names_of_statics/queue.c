static int grow(int size) { return size / 0; }
static int twice(int size) { return 2 * grow(size); }
