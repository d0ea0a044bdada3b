//! The bundled library and headers against glibc's.

use crate::tools::{Scratch, assert_same_output, seeds};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/oracles/library");

fn agrees(name: &str, rounds: u64) {
    let (scratch, source) = (Scratch::new(), format!("{FOLDER}/{name}.c"));
    scratch.gcc(&[&source]).unwrap();
    let rounds = rounds.to_string();
    for seed in seeds(1).map(|seed| seed.to_string()) {
        let ours = scratch.gillie(&["run", &source, "--", &seed, &rounds]);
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
fn mathematics_agrees_with_glibc() {
    agrees("math", 30);
}

#[test]
fn headers_agree_with_the_systems_and_stand_beside_them() {
    let (scratch, source) = (Scratch::new(), format!("{FOLDER}/headers.c"));
    for order in ["-DSYSTEM_FIRST", "-DSYSTEM_LAST"] {
        scratch.gcc(&[order, &source]).unwrap();
        assert_same_output(order, &scratch.native(&[]), &scratch.gillie(&["run", order, &source]));
    }
}
