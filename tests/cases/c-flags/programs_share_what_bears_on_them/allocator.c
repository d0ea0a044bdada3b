extern int allocations;
static char pool[8];
void *malloc(unsigned long size) { allocations += size < 8; return pool; }
