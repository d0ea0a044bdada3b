//! Each command and flag does what the manual says.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use gillie_gil::Kind;

use super::support::{
    OVERRUN, PROVED, REFUTED, Ran, Scratch, assert_none, findings, items, text, verdicts,
};

const LEAKY: &str = "#include <stdlib.h>\nint main(void) { malloc(1); return 0; }\n";
const TWO_MAINS: &[(&str, &str)] = &[
    ("shared.c", "int half(int n) { return 100 / n; }\n"),
    ("tests/fine.c", "int half(int);\nint main(void) { return half(2); }\n"),
    ("tests/zero.c", "int half(int);\nint main(void) { return half(0); }\n"),
];

#[test]
fn each_main_is_linked_with_the_rest_and_carries_its_own_file() {
    let report =
        Scratch::with(TWO_MAINS).gillie("test shared.c tests --format json").expect(1, &[]).json();
    assert_eq!(verdicts(&report), ["main ok", "main failed"]);
    let files: Vec<_> = items(&report["results"]).iter().map(|it| text(&it["file"])).collect();
    assert_eq!(files, ["tests/fine.c", "tests/zero.c"]);
    assert_eq!(report["results"][1]["findings"][0]["file"], "shared.c");
}

#[test]
fn a_function_that_programs_share_has_one_result() {
    let scratch = Scratch::with(TWO_MAINS);
    let names = |command: &str| {
        let report = scratch.gillie(&format!("{command} . shared.c --format json")).json();
        verdicts(&report).iter().filter(|result| result.starts_with("half")).count()
    };
    assert_eq!((names("scan"), names("test --entry half")), (1, 1));
}

#[test]
fn a_shared_function_that_calls_different_code_has_a_result_for_each() {
    let scratch = Scratch::with(&[
        ("shared.c", "int hook(void);\nint ratio(void) { return 6 / hook(); }\n"),
        ("a.c", "int hook(void) { return 1; }\nint main(void) {}\n"),
        ("b.c", "int hook(void) { return 0; }\nint main(void) {}\n"),
    ]);
    let report = scratch.gillie("test . --entry ratio --format json").json();
    assert_eq!(verdicts(&report), ["ratio ok", "ratio failed"]);
}

#[test]
fn the_copies_of_a_function_in_a_header_have_one_result_if_they_agree() {
    let user = |size| {
        format!("#define SIZE {size}\n#include \"last.h\"\nint (*const use{size})(void) = last;\n")
    };
    let header = "static inline int last(void) { int row[SIZE] = {0}; return row[2]; }\n";
    let scratch = Scratch::with(&[
        ("last.h", header),
        ("a.c", &user(1)),
        ("b.c", &user(2)),
        ("c.c", &user(3)),
    ]);
    for flags in ["", "--shard 1/2"] {
        let report = scratch.gillie(&format!("scan . --format json {flags}")).json();
        assert_eq!(verdicts(&report), ["last failed", "last ok"]);
    }
}

#[test]
fn shards_are_disjoint_and_give_the_whole_report() {
    let source: String = (0..5).map(|n| PROVED.replace("next", &format!("next{n}"))).collect();
    let scratch = Scratch::with(&[("a.wisl", &source), ("b.wisl", REFUTED)]);
    let results = |flags: &str| {
        items(&scratch.gillie(&format!("verify . --format json {flags}")).json()["results"])
            .to_vec()
    };
    let shares = [1, 2, 3, 4].map(|number| results(&format!("--shard {number}/4")));
    assert_eq!(shares.each_ref().map(Vec::len), [2, 2, 1, 1]);
    let merged: Vec<_> =
        (0..6).map(|position| shares[position % 4][position / 4].clone()).collect();
    assert_eq!(merged, results(""));
    scratch.gillie("verify . --shard 9/9").expect(0, &["no results"]);
    assert_eq!(results("--only bump --only next3").len(), 2);
}

#[test]
fn warnings_are_denied_or_allowed_and_counted() {
    let scratch = Scratch::with(&[("a.c", LEAKY), ("b.c", OVERRUN)]);
    scratch.gillie("test a.c").expect(0, &["warning[leak]", "1 warning"]);
    scratch.gillie("test a.c --deny leak").expect(1, &["error[leak]"]);
    assert!(
        !scratch
            .gillie("test a.c --allow leak")
            .expect(0, &["Allowed: 1 leak"])
            .out
            .contains("warning")
    );
    scratch.gillie("test b.c --allow out-of-bounds").expect(0, &["Allowed: 1 out-of-bounds"]);
}

#[test]
fn macro_flags_apply_in_order() {
    let source = "int main(void) {\n#ifdef N\n  return N;\n#endif\n  int most = 2147483647;\n  return most + 1 < 0;\n}\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.gillie("run a.c -U N -DN=7").expect(7, &[]);
    scratch.gillie("run a.c -DN=7 -U N").expect(125, &["signed-overflow"]);
    scratch.gillie("run a.c -fwrapv").expect(1, &[]);
}

#[test]
fn run_gives_a_c_program_its_arguments_streams_and_status() {
    let source = r#"#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    if (count == 1) abort();
    printf("%s:%c", words[2], getchar());
    fputs("done", stderr);
    return 256 + count;
}"#;
    let scratch = Scratch::with(&[("a.c", source)]);
    let ran = scratch.shell("echo z | gillie run a.c -- -x 'b c'").expect(3, &[]);
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("b c:z", "done"));
    scratch.gillie("run a.c").expect(134, &[]);
}

#[test]
fn run_prints_what_a_while_program_returns_and_a_fault_on_standard_error() {
    let source = "function main() { fresh x; fresh rest; return (10 / x) :: rest }";
    let scratch = Scratch::with(&[("a.wisl", source)]);
    assert_eq!(
        scratch.gillie("run a.wisl --input '-5,[true, null]'").expect(0, &[]).out,
        "[-2, true, null]\n"
    );
    assert_eq!(
        scratch.gillie("run a.wisl --input 0,[]").expect(125, &["division-by-zero"]).out,
        ""
    );
}

#[test]
fn times_appear_only_under_stats() {
    let scratch = Scratch::with(&[("a.c", OVERRUN)]);
    scratch.gillie("test a.c --stats").expect(1, &["paths:", "commands:", "queries:", "time:"]);
    assert!(
        scratch.gillie("test a.c --stats --format json").json()["stats"]["commands"].as_u64()
            > Some(0)
    );
    assert!(scratch.gillie("test a.c --format json").json()["stats"].is_null());
}

#[test]
#[cfg(target_os = "linux")]
fn many_threads_fit_under_a_cap_on_memory() {
    let scratch = Scratch::with(&[("a.wisl", PROVED)]);
    scratch.shell("ulimit -v 4000000; gillie verify a.wisl -j 64").expect(0, &["1 ok"]);
}

#[test]
fn a_closed_pipe_ends_gillie_quietly() {
    let endless = "#include <stdio.h>\nint main(void) { for (;;) puts(\"y\"); }\n";
    let scratch = Scratch::with(&[("yes.c", endless), ("a.wisl", REFUTED)]);
    let ran = scratch.shell("gillie run yes.c | head -n 1");
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("y\n", ""));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(Ran::of(scratch.command("verify a.wisl").stdout(writer)).expect(1, &[]).err, "");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_prints_what_is_known() {
    let source = "function test_quick() { return 1 }\n\
                  function test_endless() { i := 0; while (true) { i := i + 1 }; return i }\n";
    let scratch = Scratch::with(&[("a.wisl", source)]);
    let mut command =
        scratch.command("test a.wisl --timeout 600 --format json -j 2 --repro started");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    // The folder is made after the handler is in place.
    while !scratch.path().join("started").exists() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    scratch.shell(&format!("sleep 1; kill -INT {}", child.id())).expect(0, &[]);
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let report = serde_json::from_str(&lines.map(Result::unwrap).collect::<String>()).unwrap();
    assert_eq!(verdicts(&report), ["test_quick ok", "test_endless inconclusive"]);
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
#[cfg(target_os = "linux")]
fn colour_needs_a_terminal_and_no_no_color() {
    let scratch = Scratch::with(&[("a.wisl", REFUTED)]);
    for format in ["pretty", "short"] {
        let command = format!("gillie verify a.wisl --format {format}");
        let is_coloured =
            |script: String| scratch.shell(&script).expect(1, &[]).out.contains("\x1b[0m");
        assert!(is_coloured(format!("NO_COLOR= TERM=xterm script -qec '{command}' /dev/null")));
        assert!(!is_coloured(format!("NO_COLOR=1 TERM=xterm script -qec '{command}' /dev/null")));
        assert!(!is_coloured(command));
    }
}

#[test]
fn every_kind_is_explained_with_an_example_that_shows_it() {
    let scratch = Scratch::with(&[]);
    assert_none(Kind::ALL.iter().filter_map(|kind| {
        let explanation = scratch.gillie(&format!("explain {kind}")).expect(0, &["\nCure: "]).out;
        let code = explanation.lines().filter_map(|line| line.strip_prefix("    "));
        let code: String = code.map(|line| format!("{line}\n")).collect();
        let command = code.lines().next().unwrap().strip_prefix("// gillie ").unwrap();
        let name = match () {
            () if code.contains("gil 1;") => "example.gil",
            () if command == "verify" => "example.wisl",
            () => "example.c",
        };
        scratch.write(name, &code);
        let report = scratch.gillie(&format!("{command} {name} --format json")).json();
        let is_shown = findings(&report).any(|finding| finding["kind"] == kind.name());
        (!is_shown).then(|| format!("the example of {kind} gives {report}"))
    }));
}

#[test]
fn completions_and_the_man_page_cover_the_flags() {
    let scratch = Scratch::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        scratch.gillie(&format!("completions {shell}")).expect(0, &["malloc-may-fail", "sarif"]);
    }
    scratch.gillie("man").expect(0, &[".TH gillie 1", "GILLIE SCAN", r"\-\-malloc\-may\-fail"]);
    scratch.gillie("test --help").expect(0, &["Examples:", "--entry"]);
}

#[test]
fn the_log_says_why_each_path_ended_and_leaves_the_report_alone() {
    let scratch = Scratch::with(&[("a.c", super::support::OVERRUN)]);
    let logged = scratch.shell("GILLIE_LOG=paths=debug gillie test a.c").expect(1, &[]);
    assert!(logged.err.contains("end=Finished") && logged.err.contains("end=Fault"), "{logged:?}");
    assert_eq!(logged.out, scratch.gillie("test a.c").out);
    scratch.shell("GILLIE_LOG=paths=loud gillie test a.c").expect(2, &["GILLIE_LOG must be"]);
}

/// This is no shared case, as Z3 takes gigabytes to check each step of it.
#[test]
fn a_scan_looks_past_thousands_of_writes_through_a_parameter() {
    let source = "int fill(char *table) {\n int *total = 0;\n \
                  for (int i = 0; i < 6000; i++) table[i] = 1;\n return *total;\n}\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.gillie("scan a.c --timeout 300").expect(1, &["null-dereference", "a.c:4"]);
}
