//! Bad input gets a message with its place and exit status 2, and stops nothing else.

use super::support::{OVERRUN, PROVED, Scratch, items, text, verdicts};

#[test]
fn one_unreadable_file_does_not_stop_the_others() {
    let scratch = Scratch::with(&[
        ("good.wisl", PROVED),
        ("empty.wisl", " \n"),
        ("binary.c", "\x7fELF\0\0\0\0\0\0"),
        ("broken.wisl", "function f() {\n  return 1 +\n}\n"),
        ("broken.gil", "gil 1;\nmemory cells;\nproc f() { return ; }\n"),
        ("notes.txt", "hello"),
    ]);
    let files = "missing.wisl empty.wisl binary.c broken.wisl good.wisl broken.gil notes.txt";
    let report = scratch.gillie(&format!("verify --format json {files}")).expect(2, &[]).json();
    assert_eq!(verdicts(&report), ["next ok"]);
    let errors = items(&report["errors"]).iter();
    let places: Vec<_> = errors.map(|it| format!("{}:{}", text(&it["file"]), it["line"])).collect();
    let wanted = [
        "notes.txt:1",
        "missing.wisl:1",
        "empty.wisl:1",
        "binary.c:1",
        "broken.wisl:3",
        "broken.gil:3",
    ];
    assert_eq!(places, wanted);
}

#[test]
fn a_broken_main_does_not_stop_the_other_programs() {
    let scratch =
        Scratch::with(&[("a.c", "int main(void) { return x; }"), ("b.c", "int main(void) {}")]);
    let report = scratch.gillie("test --format json a.c b.c").expect(2, &[]).json();
    assert_eq!(verdicts(&report), ["main ok"]);
    assert_eq!(report["errors"][0]["file"], "a.c");
}

#[test]
fn nothing_to_check_is_refused() {
    let scratch =
        Scratch::with(&[("plain.wisl", "function f() { return 1 }"), ("none/readme", "")]);
    scratch.gillie("verify plain.wisl").expect(2, &["plain.wisl", "nothing to verify"]);
    scratch.gillie("test plain.wisl").expect(2, &["plain.wisl", "main"]);
    scratch.gillie("scan none").expect(2, &["none", "holds no"]);
}

#[test]
fn bad_usage_is_refused() {
    let scratch = Scratch::with(&[("a.wisl", PROVED), ("a.c", OVERRUN), ("b.c", OVERRUN)]);
    for (arguments, message) in [
        ("verify", "PATH"),
        ("verify a.wisl --only nxet", "did you mean `next`?"),
        ("verify a.wisl --shard 3/2", "I/N"),
        ("verify a.wisl --timeout nan", "seconds"),
        ("verify a.wisl -j 0", "1.."),
        ("verify a.wisl --allow timeout", "timeout"),
        ("verify a.wisl --allow leak --deny leak", "both"),
        ("test a.c --entry absent", "absent"),
        ("run a.c b.c", "2 programs"),
        ("run a.c --input 1,,2", "--input:1:3"),
        ("run a.c", "input"),
        ("explain use-after-fre", "use-after-free"),
    ] {
        scratch.gillie(arguments).expect(2, &[message]);
    }
}

#[test]
fn a_pipe_or_a_loop_of_links_does_not_hang() {
    let scratch = Scratch::with(&[("tree/a.wisl", PROVED)]);
    scratch.shell("ln -s .. tree/up && mkfifo pipe.wisl").expect(0, &[]);
    scratch.gillie("verify pipe.wisl").expect(2, &["not a regular file"]);
    scratch.gillie("verify tree").expect(2, &["not a regular file", "1 result: 1 ok"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let source = "int main(void) { /* \x1b[2J\x07\u{9b}\u{202e}\x0c */ int *p = 0; return *p; }\n";
    let scratch = Scratch::with(&[("a\x1b[31m\n.c", source), ("b.wisl", "function \x1b[2J")]);
    for format in ["pretty", "short", "json", "sarif"] {
        let ran = scratch
            .gillie(&format!("test . 'c\x1b.c' --format {format}"))
            .expect(2, &["null-dereference"]);
        let is_raw = |it: char| (it.is_control() && it != '\n') || it == '\u{202e}';
        assert!(!ran.out.contains(is_raw) && !ran.err.contains(is_raw), "{ran:?}");
    }
}

#[test]
fn every_prefix_of_a_program_is_refused_or_read() {
    let scratch = Scratch::with(&[]);
    let gil = include_str!("../formats/version-1.gil");
    for (extension, text, stride) in [("wisl", PROVED, 1), ("c", OVERRUN, 1), ("gil", gil, 23)] {
        for end in (0..text.len()).step_by(stride) {
            scratch.write(format!("{extension}/{end}.{extension}"), &text[..end]);
        }
        scratch.gillie(&format!("verify {extension}")).expect(2, &["errors in the input"]);
    }
}

#[test]
fn long_initialisers_are_read_or_refused_by_their_limit() {
    let numbers: Vec<_> = (0..10_000).map(|it| (it % 300).to_string()).collect();
    let listed = format!(
        "signed char t[] = {{{}}};\nint main(void) {{ return t[200] + 56 || t[9999] != 99 || sizeof t != 10000; }}",
        numbers.join(",")
    );
    let ranged =
        |last| format!("int t[] = {{[0 ... {last}] = 7}};\nint main(void) {{ return t[77] - 7; }}");
    let scratch = Scratch::with(&[
        ("listed.c", &listed),
        ("long.c", &ranged(99_999)),
        ("vast.c", &ranged(9_999_999)),
    ]);
    scratch.gillie("run listed.c").expect(0, &[]);
    scratch.gillie("run long.c").expect(0, &[]);
    scratch.gillie("run vast.c").expect(2, &["8388608 values, which is the limit"]);
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_under_a_cap_is_a_refusal() {
    let source = format!("int t[] = {{{}}};\nint main(void) {{}}", "1,".repeat(4_000_000));
    let scratch = Scratch::with(&[("a.c", &source)]);
    let report =
        scratch.shell("ulimit -v 800000; gillie test a.c --format json").expect(2, &[]).json();
    assert!(text(&report["errors"][0]["message"]).contains("the limit of 781 MB"));
}

#[test]
fn brackets_that_are_never_closed_are_read_once() {
    let open = "a | b + (".repeat(200);
    let scratch = Scratch::with(&[
        ("a.gil", &format!("gil 1;\nmemory cells;\nproc f(a, b) {{ return {open}; }}\n")),
        ("a.wisl", &format!("function f(a, b) {{ return {} }}\n", open.replace('|', "<"))),
        ("a.c", &format!("int f(int a, int b) {{ return {open}; }}\n")),
    ]);
    scratch.gillie("scan a.gil a.wisl a.c").expect(2, &["a.gil:3", "a.wisl:1", "a.c:1"]);
}
