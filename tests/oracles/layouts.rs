//! Sizes, alignments, offsets and the places of bit-fields, on generated records.

use fastrand::Rng;

use crate::tools::{Scratch, assert_same_output, pick, seeds};

const RECORDS_A_PROGRAM: usize = 40;

type Integers = [(&'static str, u32); 7];

const OF_I386: Integers = [
    ("_Bool", 1),
    ("char", 8),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned long", 32),
    ("long long", 64),
    ("unsigned long long", 64),
];

const OF_X86_64: Integers = [
    ("_Bool", 1),
    ("char", 8),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long", 64),
    ("unsigned __int128", 128),
];

const PRELUDE: &str = r#"#include <stddef.h>
#include <stdio.h>
#include <string.h>
typedef int wide_int __attribute__((aligned(8)));
typedef long loose_long __attribute__((aligned(2)));
static void show_bits(const unsigned char *bytes, size_t size) {
    for (size_t at = 0; at < size; at++)
        if (bytes[at]) printf(" %zu=%x", at, bytes[at]);
}
#define OFFSET(T, member) printf(" %zu", offsetof(T, member));
#define BITS(T, member) { T x; memset(&x, 0, sizeof x); x.member = -1; show_bits((void *)&x, sizeof x); }
"#;

fn attribute(random: &mut Rng) -> String {
    match random.u32(..12) {
        0 | 1 => " __attribute__((packed))".into(),
        2 => format!(" __attribute__((aligned({})))", 1 << random.u32(..6)),
        _ => String::new(),
    }
}

/// A member of the record `index`, and the name of the macro that shows its place.
fn member(
    random: &mut Rng,
    integers: &Integers,
    index: usize,
    name: &str,
) -> (String, Option<&'static str>) {
    let (integer, bits) = pick(random, integers);
    let other =
        pick(random, &["float", "double", "long double", "void *", "wide_int", "loose_long"]);
    match random.u32(..13) {
        0..=3 => (format!("{integer} {name}:{}", random.u32(1..=bits)), Some("BITS")),
        4 => (format!("{integer} :{}", pick(random, &[0, bits / 2, bits])), None),
        5 => (format!("{integer} {name}[{}]", random.u32(..4)), Some("OFFSET")),
        6 if index > 0 => (format!("r{} {name}", random.usize(..index.min(8))), Some("OFFSET")),
        7 => (
            format!("{} {{ char {name}_; {other} {name}; }}", pick(random, &["struct", "union"])),
            Some("OFFSET"),
        ),
        8 | 9 => (format!("{other} {name}"), Some("OFFSET")),
        _ => (format!("{integer} {name}"), Some("OFFSET")),
    }
}

/// A definition, and a function that prints it with its layout.
fn record(random: &mut Rng, integers: &Integers, index: usize) -> String {
    let (mut members, mut shown) = (String::new(), String::new());
    for name in ["a", "b", "c", "d", "e"].into_iter().take(random.usize(1..6)) {
        let (declaration, shower) = member(random, integers, index, name);
        members += &format!(" {declaration}{};", attribute(random));
        shown.extend(shower.map(|shower| format!(" {shower}(r{index}, {name})")));
    }
    let keyword = pick(random, &["struct", "struct", "struct", "union"]);
    let definition = format!("typedef {keyword} {{{members} }}{} r{index};", attribute(random));
    let pack = pick(random, &["", "", "", "", "", "", "1", "2", "4", "8"]);
    format!(
        "#pragma pack({pack})\n{definition}\n#pragma pack()\nstatic void show{index}(void) {{\n\
         printf(\"pack({pack}) {definition} %zu %zu:\", sizeof(r{index}), _Alignof(r{index}));{shown} puts(\"\"); }}\n"
    )
}

#[test]
fn records_are_laid_out_as_by_gcc() {
    agrees("-m64", &OF_X86_64);
}

#[test]
fn records_are_laid_out_as_by_gcc_for_i386() {
    agrees("-m32", &OF_I386);
}

fn agrees(target: &str, integers: &Integers) {
    for seed in seeds(2) {
        let (random, scratch) = (&mut Rng::with_seed(seed), Scratch::new());
        let records: String =
            (0..RECORDS_A_PROGRAM).map(|index| record(random, integers, index)).collect();
        let calls: String =
            (0..RECORDS_A_PROGRAM).map(|index| format!("show{index}(); ")).collect();
        scratch.write("layouts.c", &format!("{PRELUDE}{records}int main(void) {{ {calls}}}\n"));
        scratch.gcc(&[target, "layouts.c"]).unwrap();
        let ours = scratch.gillie(&["run", target, "layouts.c"]);
        assert_same_output(&format!("seed {seed}"), &scratch.native(&[]), &ours);
    }
}
