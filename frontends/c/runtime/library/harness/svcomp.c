/* SV-COMP's rules say that an allocation never fails, and its tasks for i386 rely on that at sizes which
 * glibc refuses. In a program that has its inputs, the linker puts the second function for the first. */
#include <gillie/library.h>

void __gillie_note_large_size(size_t size) { (void)size; }

void __gillie_rule_out_large_size(size_t size) {
    if (__gillie_is_concrete(size))
        return;
    __gillie_assuming("allocation succeeds at any size, as SV-COMP's rules have it");
    __gillie_assume(0);
}
