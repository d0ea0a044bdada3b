/* A test may choose a number that `scanf` reads by its value, and leave the spaces before it unspelled.
 * That takes one path in place of one for each spelling. The linker turns these answers round in a
 * program that could tell the difference. */

/* Not if it reads `errno`, which a number that is too large sets. */
int __gillie_may_abridge(void) { return 1; }

/* Only if it uses `feof`. */
int __gillie_asks_for_end(void) { return 0; }

int __gillie_no(void) { return 0; }
int __gillie_yes(void) { return 1; }
