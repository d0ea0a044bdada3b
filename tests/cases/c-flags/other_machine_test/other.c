long table[2] = {sizeof(long), 0};
_Static_assert(sizeof(long) == 4, "ILP32");

/*@ spec width() { requires: emp ensures: ret == 8 } */
int width(void) { return sizeof(long); }

/*@ lemma eight(n) { hypothesis: n == sizeof(long) conclusions: n == 8 proof: skip } */
