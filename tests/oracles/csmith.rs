//! csmith's programs, which have no undefined behaviour, print gcc's checksum.

use crate::tools::{Scratch, assert_same_output, seeds, text};

const HEADERS: &str = "-I/usr/include/csmith";

#[test]
fn csmith_programs_print_the_checksum_of_gcc() {
    let (mut agreed, mut endless, mut slow) = (0, 0, 0);
    for seed in seeds(2).map(|seed| seed.to_string()) {
        let scratch = Scratch::new();
        let options =
            ["--seed", &seed, "--max-funcs", "4", "--max-array-dim", "2", "--output", "program.c"];
        let written = scratch.tool("csmith", &options);
        assert!(written.status.success(), "{written:?}");
        scratch.gcc(&[HEADERS, "program.c"]).unwrap();
        let native = scratch.tool("sh", &["-c", "ulimit -t 1; exec ./native"]);
        if !native.status.success() {
            endless += 1;
            continue;
        }
        let ours = scratch.gillie(&["run", "--timeout", "60", HEADERS, "program.c"]);
        if text(&ours.stderr).contains("[timeout]") {
            slow += 1;
            continue;
        }
        assert_same_output(&format!("csmith {}", options.join(" ")), &native, &ours);
        agreed += 1;
    }
    println!(
        "csmith: {agreed} agree, {endless} do not end natively, {slow} are too slow to interpret"
    );
    assert!(agreed > 4 * slow);
}
