int limit = 2;
int sensor(void) { return 2; }
int checksum(void) { return 2; }
