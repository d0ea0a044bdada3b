//! The bundled library and headers against glibc's.

use crate::tools::{Scratch, assert_same_output, seeds};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/oracles/library");

/// With these gcc rounds floats as gillie does.
const I386: &[&str] = &["-m32", "-msse2", "-mfpmath=sse"];

fn agrees(name: &str, rounds: u64) {
    agrees_under(&[], name, rounds);
}

fn agrees_under(flags: &[&str], name: &str, rounds: u64) {
    let (scratch, source) = (Scratch::new(), format!("{FOLDER}/{name}.c"));
    scratch.gcc(&[flags, &[&source]].concat()).unwrap();
    let rounds = rounds.to_string();
    for seed in seeds(1).map(|seed| seed.to_string()) {
        let ours = scratch.gillie(&[&["run"], flags, &[&source, "--", &seed, &rounds]].concat());
        assert_same_output(
            &format!("{name}.c, seed {seed}"),
            &scratch.native(&[&seed, &rounds]),
            &ours,
        );
    }
}

#[test]
fn printing_agrees_with_glibc() {
    agrees("printf", 30);
}

#[test]
fn reading_numbers_agrees_with_glibc() {
    agrees("numbers", 30);
}

#[test]
fn strings_agree_with_glibc() {
    agrees("strings", 30);
}

#[test]
fn scanning_and_files_agree_with_glibc() {
    agrees("streams", 30);
}

#[test]
fn allocation_and_the_environment_agree_with_glibc() {
    agrees("process", 60);
}

#[test]
fn options_and_descriptors_agree_with_glibc() {
    agrees("options", 400);
}

#[test]
fn mathematics_agrees_with_glibc() {
    agrees("math", 30);
}

#[test]
fn the_library_agrees_with_glibc_for_i386() {
    // Its `strcmp` and its functions of mathematics give other values than those for x86-64.
    for name in ["printf", "numbers", "streams", "process", "headers"] {
        agrees_under(I386, name, 10);
    }
}

#[test]
fn headers_agree_with_the_systems_and_stand_beside_them() {
    let (scratch, source) = (Scratch::new(), format!("{FOLDER}/headers.c"));
    for order in ["-DSYSTEM_FIRST", "-DSYSTEM_LAST"] {
        scratch.gcc(&[order, &source]).unwrap();
        assert_same_output(order, &scratch.native(&[]), &scratch.gillie(&["run", order, &source]));
    }
}
