//! The world of a program: its arguments and files, and what a test leaves behind.

use super::support::{Scratch, files_below, findings, items, text};

const GRADE: &str = "\
#include <stdio.h>
static void unused(void) {
    puts(\"never\");
}
int main(void) {
    int score;
    if (scanf(\"%d\", &score) != 1)
        return puts(\"none\") < 0;
    if (score > 89)
        puts(\"high\");
    else if (score == -5)
        puts(\"odd\");
    else if (score > 100)
        unused();
}
";

const SHOW: &str = "\
#include <stdio.h>
int main(int argc, char **argv) {
    FILE *file = fopen(argv[1], argv[2]);
    if (!file)
        return 7;
    if (argc > 3)
        fputs(argv[3], file), rewind(file);
    for (int c; (c = getc(file)) != EOF;)
        putchar(c);
    return fclose(file) || remove(argv[1]) || fopen(argv[1], \"r\");
}
";

#[test]
fn words_after_two_dashes_are_the_arguments_unless_they_are_sources() {
    let source =
        "int main(int argc, char **argv) { return 6 / (argc > 1 ? argv[1][0] - 'x' : 1); }";
    let scratch = Scratch::with(&[("a.c", source), ("b.c", "int helper;"), ("notes.txt", "")]);
    scratch.gillie("test a.c").expect(1, &["argv[1] = \"x\""]);
    scratch
        .gillie("test a.c -- y")
        .expect(0, &["Assumed: the arguments are those that were given"]);
    scratch.gillie("test a.c --").expect(0, &[]);
    scratch.gillie("test a.c -- notes.txt b.c").expect(0, &[]);
    scratch.gillie("test a.c -- xy --format").expect(1, &["argv[2] = \"--format\""]);
    scratch.gillie("test b.c -- a.c").expect(1, &[]);
    scratch.gillie("test -- a.c").expect(1, &[]);
}

#[test]
fn a_verdict_says_how_large_the_inputs_were() {
    let source = "#include <stdio.h>\nint main(void) { unsigned n = 0; while (getchar() >= 0) n++; return n; }";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch
        .gillie("test a.c --input-size 5")
        .expect(0, &["6 paths", "an input has at most 5 bytes"]);
    scratch.gillie("test a.c").expect(3, &["all inputs of up to 251 bytes were tried"]);
}

#[test]
fn a_run_reads_only_below_the_folders_that_are_named() {
    let files =
        [("show.c", SHOW), ("open/in", "inside"), ("opener/in", "beside"), ("secret", "outside")];
    let scratch = Scratch::with(&files);
    scratch
        .shell("ln -s ../secret open/out && ln -s .. open/up && ln -s in open/link")
        .expect(0, &[]);
    for name in ["open/in", "open/link", "open/../open/in"] {
        assert_eq!(
            scratch.gillie(&format!("run show.c --read open -- {name} r")).expect(0, &[]).out,
            "inside"
        );
    }
    for name in
        ["secret", "opener/in", "open/../secret", "open/out", "open/up/secret", "open/none", "open"]
    {
        assert_eq!(
            scratch.gillie(&format!("run show.c --read open -- {name} r")).expect(7, &[]).out,
            ""
        );
    }
    scratch
        .gillie("run show.c -- open/in r")
        .expect(7, &["`--read` names no folder that holds it"]);
    scratch.gillie("run show.c --read secret").expect(2, &["it is not a folder"]);
}

#[test]
fn neither_a_run_nor_a_reproducer_changes_a_file() {
    let spoil = "#include <stdio.h>\nint main(void) { fclose(fopen(\"in\", \"w\")); remove(\"in\"); return 1 / getchar(); }";
    let scratch = Scratch::with(&[("show.c", SHOW), ("spoil.c", spoil), ("in", "inside")]);
    for (mode, shown) in [("r+", "Xnside"), ("w+", "X"), ("a+", "insideX")] {
        assert_eq!(
            scratch.gillie(&format!("run show.c --read . -- in {mode} X")).expect(0, &[]).out,
            shown
        );
    }
    scratch.gillie("test spoil.c --repro out").expect(1, &[]);
    scratch
        .shell("grep -ho 'gcc -g .*' out/*.c | sh 2>&1 | grep 'division by zero'")
        .expect(0, &[]);
    assert_eq!(scratch.read("in"), "inside");
}

#[test]
fn a_run_is_given_what_a_finding_shows() {
    let source = "#include <stdio.h>\n#include <stdlib.h>\n#include <time.h>\n\
        int main(int argc, char **argv) {\n srand(time(NULL));\n FILE *file = fopen(argv[1], \"r\");\n \
        printf(\"%s %ld %d %d %c\", getenv(\"A\"), time(NULL), rand(), getchar(), getc(file));\n}";
    let scratch = Scratch::with(&[("a.c", source)]);
    let given = r#"--given 'argv[1]="f"' --given 'file("f")="z"' --given 'getenv("A") = "b"'
        --given time=5,6 --given rand=9 --given 'stdin="\377"'"#;
    scratch.gillie(&format!("run a.c {given}")).expect(0, &["b 6 9 255 z"]);
    scratch.gillie("run a.c --given stdin=7").expect(2, &["a string in double quotes"]);
}

#[test]
fn the_tests_of_a_program_run_natively_and_take_each_branch() {
    let scratch = Scratch::with(&[("grade.c", GRADE)]);
    let mut report =
        scratch.gillie("test grade.c --tests suite --lcov l.info --format json").json();
    let tests = report["results"][0].as_object_mut().unwrap().shift_remove("tests").unwrap();
    assert_eq!(items(&tests).len(), 4);
    assert_eq!(report, scratch.gillie("test grade.c --format json").json());
    scratch.shell("grep -ho 'gcc -g .*' suite/*.c | sh").expect(0, &["none", "high", "odd"]);
    let by_hand = "gcc grade.c && for input in suite/*.stdin; do ./a.out < $input; done";
    scratch.shell(by_hand).expect(0, &["none", "high", "odd"]);
}

#[test]
fn the_tests_take_a_jump_that_has_no_code_of_its_own() {
    let source = "#include <stdio.h>\nint main(void) {\n int c = getchar();\n if (c == 'a') goto out;\n \
        if (c == 'b') goto out;\n puts(\"other\");\nout:\n return 0;\n}\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.gillie("test a.c --tests suite").expect(0, &["3 tests written"]);
    scratch.shell("cat suite/*.stdin").expect(0, &["a", "b"]);
}

#[test]
fn the_tests_take_each_arm_of_paths_that_were_joined() {
    let arms: String =
        (0..24).map(|it| format!("if (bytes[{it}] == {it} + 1) seen |= 1 << {it};\n")).collect();
    let source = format!(
        "#include <gillie.h>\n#include <stdio.h>\nint main(void) {{\n char bytes[24];\n int seen = 0;\n \
         gillie_bytes(bytes, 24);\n{arms} printf(\"%d\\n\", seen);\n}}\n"
    );
    let scratch = Scratch::with(&[("a.c", &source)]);
    scratch.gillie("test a.c --tests suite").expect(0, &[]);
    let runs = scratch.shell("grep -ho 'gillie run .*' suite/*.c | sh").expect(0, &[]);
    assert_eq!(runs.out.lines().fold(0, |all, it| all | it.parse::<u32>().unwrap()), (1 << 24) - 1);
}

#[test]
fn the_tests_of_a_fuzzers_entry_point_are_a_corpus() {
    let source = "int LLVMFuzzerTestOneInput(const unsigned char *data, unsigned long size) {\n \
        if (size != 2 || data[0] != 0)\n return 0;\n if (data[1] == 255)\n return -1;\n return 0;\n}\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    for _ in 0..2 {
        scratch.gillie("test a.c --tests corpus").expect(0, &["4 tests written"]);
    }
    let files = files_below(&scratch.path().join("corpus"));
    let inputs: Vec<_> = files.iter().map(|file| std::fs::read(file).unwrap()).collect();
    assert!(inputs.len() == 4 && inputs.contains(&vec![0, 255]), "{inputs:?}");
}

#[test]
fn coverage_names_the_lines_that_no_path_reached() {
    let scratch = Scratch::with(&[("grade.c", GRADE)]);
    let report = scratch.gillie("test grade.c --lcov l.info --html l.html --format json").json();
    let lcov = scratch.read("l.info");
    let missed: Vec<_> =
        lcov.lines().filter_map(|it| it.strip_prefix("DA:")?.strip_suffix(",0")).collect();
    assert_eq!(missed, ["3", "4", "14"]);
    assert!(lcov.contains("FNDA:0,unused\n") && lcov.contains("FNDA:1,main\n"), "{lcov}");
    assert!(scratch.read("l.html").contains("\"missed\":[3,4,14]"));
    let coverage = &report["results"][0]["coverage"];
    assert!(lcov.contains(&format!("LF:{}\nLH:{}\n", coverage["lines"], coverage["reached"])));
}

#[test]
fn what_a_test_leaves_never_replaces_a_source() {
    let scratch = Scratch::with(&[("grade.c", GRADE)]);
    scratch.shell("ln -s grade.c link.info").expect(0, &[]);
    for flags in ["--lcov grade.c", "--lcov link.info", "--tests grade.c", "--lcov none/l.info"] {
        scratch.gillie(&format!("test grade.c {flags}")).expect(2, &["cannot write to"]);
    }
    assert_eq!(scratch.read("grade.c"), GRADE);
}

#[test]
fn a_long_input_is_cut_down_to_what_the_fault_needs() {
    let source =
        "#include <stdio.h>\nint main(void) { char word[500]; return scanf(\"%s\", word); }";
    let report =
        Scratch::with(&[("a.c", source)]).gillie("test a.c --fail-fast --format json").json();
    let input = text(&findings(&report).next().unwrap()["inputs"][0]["value"]);
    assert_eq!(input, format!("\"{}\"", "a".repeat(500)));
}
