// gillie verify
// expect size_of ok
// expect of_a_literal ok
// expect within ok
// expect without_a_terminator failed
// expect duplicate ok
// expect duplicate_is_short failed
// expect has_colon ok
// expect equal ok
// expect equal_bytes ok
// expect prefix_is_not_equal failed|inconclusive
// expect empties_a_loan failed
// expect frees_a_loan failed
// expect passes_a_literal_to_write failed
// expect clear ok
// expect zero_inside_is_no_string failed
// <string.h> at any length, and what a loan does not allow.
#include <stdlib.h>
#include <string.h>

/*@ spec size_of(s) { requires: const string(s; #cs) ensures: (ret == len(#cs) + 1) } */
size_t size_of(const char *s) { return strlen(s) + 1; }

/*@ spec of_a_literal() { requires: emp ensures: (ret == 6) } */
size_t of_a_literal(void) { return size_of("hello"); }

/*@ spec within(s, n) { requires: const string(s; #cs) ensures: (ret == min(n, len(#cs))) } */
size_t within(const char *s, size_t n) { return strnlen(s, n); }

/*@ spec without_a_terminator(s, n) { requires: const array(s, n; #cs) * (0 < n) ensures: emp } */
size_t without_a_terminator(const char *s, size_t n) { return strlen(s); }

/*@ spec duplicate(s) { requires: const string(s; #cs) ensures: string(ret; #cs) * heap_block(ret; len(#cs) + 1) } */
char *duplicate(const char *s) { return strdup(s); }

/*@ spec duplicate_is_short(s) { requires: const string(s; #cs) ensures: string(ret; #cs) } */
char *duplicate_is_short(const char *s) { return memcpy(malloc(strlen(s) + 1), s, strlen(s)); }

/*@ spec has_colon(s) {
      requires: const string(s; #cs)
      ensures:  (ret == 0) * (forall #k. 0 <= #k && #k < len(#cs) => #cs[#k] != ':');
                (ret == 1) * (exists #k. 0 <= #k && #k < len(#cs) && #cs[#k] == ':')
    } */
int has_colon(const char *s) { return strchr(s, ':') != NULL; }

/*@ spec equal(a, b) { requires: const string(a; #x) * const string(b; #y) ensures: (ret == (#x == #y)) } */
int equal(const char *a, const char *b) { return strcmp(a, b) == 0; }

/*@ spec equal_bytes(a, b, n) { requires: array(a, n; #x) * array(b, n; #y) * (0 < n) ensures: (ret == (#x == #y)) * array(a, n; #x) * array(b, n; #y) } */
int equal_bytes(const unsigned char *a, const unsigned char *b, size_t n) { return memcmp(a, b, n) == 0; }

/*@ spec prefix_is_not_equal(a, b) { requires: const string(a; #x) * const string(b; #y) ensures: (ret == (#x == #y)) } */
int prefix_is_not_equal(const char *a, const char *b) { return strncmp(a, b, strlen(a)) == 0; }

/*@ spec empties_a_loan(s) { requires: const string(s; #cs) ensures: emp } */
void empties_a_loan(char *s) { strcpy(s, ""); }

/*@ spec frees_a_loan(p) { requires: const p -m> int(_) ensures: emp } */
void frees_a_loan(int *p) { free(p); }

/*@ spec clear(s) { requires: string(s; #cs) ensures: bytes(s, len(#cs) + 1) } */
void clear(char *s) { s[0] = 0; }

/*@ spec passes_a_literal_to_write() { requires: emp ensures: emp } */
void passes_a_literal_to_write(void) { clear("abc"); }

/*@ spec zero_inside_is_no_string(s) { requires: string(s; #cs) * (1 < len(#cs)) ensures: string(s; update(#cs, 0, 0)) } */
void zero_inside_is_no_string(char *s) { s[0] = 0; }
