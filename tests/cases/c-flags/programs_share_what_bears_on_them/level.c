int base(void);
int level(void) { return base() + 1; }
