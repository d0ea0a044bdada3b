#include <assert.h>

int limit = 1;
int sensor(void) { return 1; }
static int checksum(void) { return 1; }

int main(void) { assert(limit == 2 && sensor() == 2 && checksum() == 2); }
