//! Snapshots of compiled C beside its source.

use crate::beside_source;

macro_rules! snapshots {
    ($($name:ident: $source:literal)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({omit_expression => true}, {
                insta::assert_snapshot!(beside_source(&[("a.c", $source)]));
            });
        }
    )*};
}

snapshots! {
    only_needed_checks: "
int sum(int a, int b) { return a + b; }
int small_sum(unsigned char a, short b) { return a * 256 + b; }
unsigned char low_byte(unsigned a) { return a >> 8 & 0xff; }
unsigned rotate(unsigned a, int n) { return a << n | a >> (-n & 31); }
int quotients(int a, int b) { return a / 10 + a % b; }
long widened(int a) { return (long)a * a + (1 << 4) * sizeof(int); }
int overflows(void) { return 2147483647 + 1; }
double mixed(float a, int b) { return a > b ? a : -b; }"

    conditions_and_loops: "
int count(const char *text, int limit) {
    int total = 0;
    for (int i = 0; i < limit && text[i]; i++) {
        if (text[i] == ' ')
            continue;
        total += text[i] >= 'a' && limit > 1;
    }
    do limit--; while (limit > 0 || !total);
    return total;
}"

    switch_arms: "
int kind(char c) {
    switch (c) {
    case 'a' ... 'z': case '_': return 1;
    case '0': case '1': c++;
    case '.': break;
    case ' ': default: return 0;
    }
    return c;
}"

    lives_of_locals: "
void use(int *);
int scopes(int n) {
    int plain, kept = n;
    use(&kept);
    while (n) {
        int row[n];
        if (kept) break;
        use(row);
        if (!kept) return row[0];
    }
    return plain;
}"

    structs_and_bit_fields: "
struct flags { unsigned mode : 3; int delta : 7; };
struct item { char tag; struct flags flags; struct item *next; };
struct item renewed(struct item old) {
    old.flags.mode++;
    old.next->next = 0;
    return old;
}
int delta(struct item *item) {
    struct item copy = renewed(*item);
    return copy.flags.delta;
}"

    initialisers: r#"
static const short primes[8] = {2, 3, 5, 7};
struct entry { const char *name; const short *value; } entries[] = {{"two", primes}, [2].value = &primes[3]};
int lookup(int i) {
    static int calls = 1;
    char word[6] = "ab";
    return *entries[i].value + word[calls++];
}"#

    variable_arguments: "
#include <stdarg.h>
long first(int count, ...) {
    va_list list;
    va_start(list, count);
    return va_arg(list, long);
}
long call(char c, float f) { return first(0) + first(3, 1L, c, f); }"

    inputs_and_their_names: r#"
#include <gillie.h>
#include <klee/klee.h>
struct reading { _Bool valid; short samples[2]; };
void test_inputs(void) {
    struct reading reading;
    unsigned long count = __VERIFIER_nondet_uchar();
    for (int i = 0; i < 2; i++)
        reading.samples[i] = nondet_short();
    reading.valid = gillie_bool();
    klee_make_symbolic(reading.samples, sizeof reading.samples, "sample");
    gillie_assume(count < klee_range(1, 5, "limit"));
}"#
}
