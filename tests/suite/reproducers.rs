//! `--repro`: the command in each reproducer shows the fault, natively with gcc for C.

use std::path::Path;

use rayon::prelude::*;

use super::case::CASES;
use super::support::{OVERRUN, REFUTED, Ran, Scratch, assert_none, findings, text};

/// The reproducer of the first finding.
fn reproducer(scratch: &Scratch, arguments: &str) -> String {
    let report = scratch.gillie(&format!("{arguments} --repro out --format json")).json();
    scratch.read(text(&findings(&report).next().unwrap()["reproducer"]))
}

/// Runs the line of the first comment that starts with this program.
fn follow(scratch: &Scratch, reproducer: &str, program: &str) -> Ran {
    let lines = reproducer.lines().take_while(|line| *line != " */");
    let mut lines = lines.map(|line| line.trim_start_matches([' ', '*']));
    scratch.shell(lines.find(|line| line.starts_with(program)).unwrap())
}

fn shows(source: &str, flags: &str, native_message: &str) {
    let scratch = Scratch::with(&[("my test.c", source)]);
    let reproducer = reproducer(&scratch, &format!("{flags} 'my test.c'"));
    let native = follow(&scratch, &reproducer, "gcc ");
    assert!(native.status != 0 && native.err.contains(native_message), "{reproducer}\n{native:?}");
    follow(&scratch, &reproducer, "gillie run").expect(125, &[]);
}

#[test]
fn every_dialect_gets_its_inputs_in_order() {
    let source = r#"#include <assert.h>
#include <cprover.h>
#include <gillian-c/gillian-c.h>
#include <gillie.h>
#include <sv-comp.h>
#include <klee/klee.h>
extern unsigned char __VERIFIER_nondet_uchar(void);
long nondet_long(void);
int main(void) {
    struct { char tag; short count; } record;
    int pair[2];
    int own = gillie_int();
    klee_make_symbolic(&record, sizeof record, "record */");
    gillie_bytes(pair, sizeof pair);
    unsigned char byte = __VERIFIER_nondet_uchar();
    long wide = nondet_long();
    int ranged = klee_range(3, 9, "ranged");
    int old = __builtin_annot_intval("symb_int", old);
    __CPROVER_assume(own == -7);
    ASSUME(old == 11);
    if (byte == 0) return __nondet_int();
    assert(!(record.count == -300 && pair[1] == 1 << 20 && byte == 200 && wide == -5000000000 && ranged == 8));
}"#;
    shows(source, "test", "Assertion");
}

#[test]
fn an_entry_point_gets_its_arguments() {
    let source = "int ratio(int a, long b) { return a == -3 ? LIMIT / (b - 5000000000) : 0; }\nint main(void) {}\n";
    shows(source, "test --entry ratio -D 'LIMIT=(1 + 1)'", "division by zero");
    shows("int at(int n) { int a[2] = {0}; return n == 2 ? a[n] : 0; }", "scan", "out of bounds");
}

#[test]
fn an_entry_point_may_have_a_common_name() {
    shows("int check(int n) { return 10 / n; }", "test --entry check", "division by zero");
}

#[test]
fn the_right_allocation_fails() {
    let source = "#include <stdlib.h>\nint main(void) {\n char *a = malloc(1);\n if (!a) return 0;\n \
                  char *b = calloc(1, 1);\n *b = 1;\n free(a); free(b);\n}\n";
    shows(source, "test --malloc-may-fail", "null pointer");
}

#[test]
fn a_stream_counts_among_the_allocations() {
    let source = "#include <stdio.h>\n#include <stdlib.h>\nint main(void) {\n \
                  if (!fopen(\"in\", \"r\") || !tmpfile()) return 0;\n char *a = malloc(1);\n *a = 1;\n free(a);\n}\n";
    shows(source, "test --malloc-may-fail", "null pointer");
}

/// gcc's sanitizers cannot see an uninitialised value, nor a fault whose line says so.
#[test]
fn the_findings_of_the_c_cases_show_natively() {
    show_natively(&["c-test", "c-input"]);
}

#[test]
fn the_findings_of_a_scan_show_natively() {
    show_natively(&["c-scan/staged_natively.c", "c-scan/world", "c-scan/whole-program"]);
}

#[test]
fn the_findings_of_other_harnesses_show_natively() {
    show_natively(&[
        "c-flags/long_has_32_bits.c",
        "c-harnesses/blocks_of_any_size.c",
        "c-harnesses/setjmp_error_exit_taken.c",
        "c-harnesses/uninterpreted_functions.c",
    ]);
}

#[test]
fn a_run_takes_the_unset_memory_of_a_finding_as_its_inputs() {
    let source = "#include <stdlib.h>\nint main(void) { int at; __CPROVER_assume(at > 2 && at < 9);\n\
                  short *row = malloc(18); return 1 / (row[at] + row[1] + 7); }";
    let scratch = Scratch::with(&[("a.c", source)]);
    let text = reproducer(&scratch, "test --uninitialised input --allow leak a.c");
    assert!(text.contains("Only gillie can give those their values"), "{text}");
    follow(&scratch, &text, "gillie run").expect(125, &["division-by-zero"]);
}

#[test]
fn a_driver_sets_the_statics_of_other_files_and_suits_an_old_dialect() {
    let hooks = "#include <stdlib.h>\nstatic void (*drop)(void *) = free;\n\
                 void set(void (*to)(void *)) { drop = to; }\nvoid release(void *block) { drop(block); }\n";
    let user = "#include <stdlib.h>\n#define size 1\nvoid release(void *);\n\
                void twice(void) { void *block = malloc(size); release(block); release(block); }\n";
    let scratch = Scratch::with(&[("hooks.c", hooks), ("the user.c", user)]);
    let driver = reproducer(&scratch, "scan -std=c89 hooks.c 'the user.c'");
    let native = follow(&scratch, &driver, "gcc ");
    assert!(native.err.contains("double-free"), "{driver}\n{native:?}");
    follow(&scratch, &driver, "gillie scan").expect(1, &["double-free"]);
}

fn show_natively(paths: &[&str]) {
    let is_wanted =
        |path: &Path| paths.iter().any(|it| path.starts_with(Path::new("tests/cases").join(it)));
    let cases = CASES.par_iter().filter(|case| is_wanted(&case.path) && !case.is_folder());
    let cases =
        cases.filter(|case| findings(&case.reference().json()).any(|it| it["confirmed"] == true));
    let wrong = cases.flat_map_iter(|case| {
        let scratch = Scratch::with(&[("case.c", &case.text)]);
        let report = scratch
            .gillie(&format!("{} case.c --repro out --format json", case.arguments.join(" ")))
            .json();
        let visible = findings(&report).filter(|it| {
            it["confirmed"] == true
                && it["kind"] != "uninitialised"
                && it["fault"] != "uninitialised"
        });
        let visible = visible.filter(|finding| {
            let line = case.text.lines().nth(finding["line"].as_u64().unwrap() as usize - 1);
            !line.unwrap().ends_with("(no sanitizer sees this)")
        });
        let unseen = visible.filter_map(|finding| {
            let native = follow(&scratch, &scratch.read(text(&finding["reproducer"])), "gcc ");
            let kind = finding["fault"].as_str().unwrap_or(text(&finding["kind"]));
            let is_seen = signs(kind).iter().any(|sign| native.err.contains(sign));
            (!is_seen).then(|| case.complaint(format!("{} gives {native:?}", finding["kind"])))
        });
        unseen.collect::<Vec<_>>()
    });
    assert_none(wrong.collect::<Vec<_>>());
}

/// What a native run prints about a fault of this kind.
fn signs(kind: &str) -> &'static [&'static str] {
    match kind {
        "assertion" => &["Assertion", "AddressSanitizer: ABRT"],
        "null-dereference" => &["null pointer", "zero page"],
        "out-of-bounds" => &["buffer-overflow", "buffer-underflow", "out of bounds"],
        "use-after-free" => &["use-after-"],
        "double-free" => &["double-free"],
        "invalid-free" => &["not malloc()-ed"],
        "signed-overflow" => &["cannot be represented", "outside the range"],
        "division-by-zero" => &["division by zero"],
        "invalid-shift" => &["shift"],
        "invalid-pointer" => &["pointer index expression", "invalid-pointer-pair"],
        "read-only" => &["caused by a WRITE"],
        "overlap" => &["param-overlap"],
        "leak" => &["detected memory leaks"],
        _ => &[],
    }
}

#[test]
fn a_while_fault_gets_its_run_command_and_a_proof_its_counterexample() {
    let source = "function test_ratio() { fresh n; assume(n < 0); return 1 / (n + 4) }";
    let scratch = Scratch::with(&[("a.wisl", source), ("b.wisl", REFUTED)]);
    let script = reproducer(&scratch, "test a.wisl");
    assert!(script.ends_with("\ngillie run a.wisl --entry test_ratio --input -4\n"), "{script}");
    scratch.shell(&script).expect(125, &["division-by-zero"]);
    assert!(reproducer(&scratch, "verify b.wisl").contains("before:"));
}

#[test]
fn reproducers_in_a_folder_do_not_change_the_next_run() {
    let scratch = Scratch::with(&[("a.c", OVERRUN)]);
    let first = scratch.gillie("test . --repro out").expect(1, &["repro:"]).out;
    assert_eq!(scratch.gillie("test . --repro out").out, first);
}

#[test]
fn a_reproducer_replaces_no_header_of_the_users() {
    let source = "int tenth(int n) { return 10 / n; }";
    let scratch = Scratch::with(&[("a.c", source), ("include/gillie.h", "mine")]);
    scratch
        .gillie("test a.c --entry tenth --repro . --format short")
        .expect(2, &["another file of that name"]);
    assert_eq!(std::fs::read_to_string(scratch.path().join("include/gillie.h")).unwrap(), "mine");
}
