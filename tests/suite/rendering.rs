//! Snapshots of reports, each beside its source. `INSTA_UPDATE=always` accepts changes.

use super::support::{OVERRUN, REFUTED, Scratch};

fn snapshot(name: &str, arguments: &str, files: &[(&str, &str)]) {
    let ran = Scratch::with(files).gillie(arguments);
    let sources: String =
        files.iter().map(|(name, text)| format!("--- {name}\n{text}\n")).collect();
    let text =
        format!("{sources}$ gillie {arguments}\n{}{}exit status {}", ran.out, ran.err, ran.status);
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

#[test]
fn a_failed_proof_with_its_counterexample() {
    snapshot("failed_proof", "verify bump.wisl", &[("bump.wisl", REFUTED)]);
}

#[test]
fn a_fault_in_each_format() {
    for format in ["pretty", "short", "json"] {
        snapshot(
            &format!("overrun_{format}"),
            &format!("test a.c --format {format}"),
            &[("a.c", OVERRUN)],
        );
    }
}

#[test]
fn a_fault_in_a_macro_in_another_file() {
    let header =
        "/* é😀 */ #define FIRST(list) /* à */ ((list)->value)\nstruct node { int value; };\n";
    let source = "#include <stdlib.h>
#include \"list.h\"
static int first(struct node *list) { return FIRST(list); }
int main(void) {
    struct node *list = malloc(sizeof *list);
    free(list);
    return first(list);
}
";
    snapshot("macro_and_calls", "test a.c", &[("list.h", header), ("a.c", source)]);
}

#[test]
fn a_fault_in_the_library_is_at_the_call() {
    let source = "#include <string.h>\nint main(void) {\n    char name[4];\n    strcpy(name, \"four\");\n}\n";
    snapshot("library_call", "test a.c", &[("a.c", source)]);
}

#[test]
fn a_fault_that_the_caller_causes_is_at_its_call() {
    let source = "static int get(int *p) { return *p; }\nint none(void) { return get(0); }\n";
    snapshot("blamed_caller", "scan a.c", &[("a.c", source)]);
}

#[test]
fn several_syntax_errors() {
    let source = "function f(x) {\n  y := x +;\n  return y\n}\nfunction g( {\n  return 1\n}\n";
    let gil = "gil 1;\nmemory cells;\nproc f() {\n    x := 1 +;\n    y = 2;\n    return x;\n";
    snapshot("syntax_errors", "verify a.wisl b.gil c.wisl", &[("a.wisl", source), ("b.gil", gil)]);
}

#[test]
fn what_is_trusted_is_named() {
    let source = "lemma positive { statement: forall n. (n : Int) |- (0 < n) }

{ (x == #x) * (#x : Int) }
function trusting(x) { [[ apply positive(x) ]]; return x }
{ (0 < ret) }

{ emp }
function assuming(x) { assume(x == 1); return x }
{ (ret == 1) }
";
    snapshot("trusted", "verify a.wisl", &[("a.wisl", source)]);
}

#[test]
fn inferred_specifications() {
    let source = "function swap(p, q) { a := [p]; b := [q]; [p] := b; [q] := a; return null }\n";
    snapshot("inferred", "scan a.wisl --specs", &[("a.wisl", source)]);
}

#[test]
fn a_very_long_line_is_shown_around_the_fault() {
    let padding = "n++; ".repeat(5_000);
    let source = format!("int main(void) {{ int n = 0; {padding}n /= 0; {padding}}}");
    let ran = Scratch::with(&[("a.c", &source)])
        .gillie("test a.c")
        .expect(1, &["a.c:1:25029", "n /= 0;", "…"]);
    assert!(ran.out.len() < 2_000);
}
