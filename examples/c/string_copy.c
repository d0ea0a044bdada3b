// gillie verify
// expect copy ok
// The source is only lent, so it may be a literal. Room for the terminator is part of the contract.
#include <stddef.h>

/*@ spec copy(to, from) {
      requires: const string(from; #cs) * bytes(to, len(#cs) + 1)
      ensures:  string(to; #cs)
    } */
void copy(char *to, const char *from)
{
    size_t i = 0;
    /*@ invariant: const string(from; #cs) * (i <= len(#cs)) *
                   array(to, i; lsub(#cs, 0, i)) * bytes(to + i, len(#cs) + 1 - i) */
    while (from[i] != 0) {
        to[i] = from[i];
        i++;
    }
    to[i] = 0;
}
