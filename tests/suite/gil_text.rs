//! The text form of GIL.

use super::support::Scratch;

/// Users keep `.gil` files. This one has all of format version 1, and is never to be edited.
const VERSION_1: &str = include_str!("../formats/version-1.gil");

fn program(declarations: &str) -> Scratch {
    Scratch::with(&[("a.gil", &format!("gil 1;\nmemory cells;\n{declarations}\n"))])
}

#[test]
fn a_file_of_format_version_1_opens_and_means_the_same() {
    let scratch = Scratch::with(&[("old.gil", VERSION_1)]);
    assert_eq!(scratch.gillie("compile old.gil").expect(0, &[]).out, VERSION_1);
    assert_eq!(scratch.gillie("run old.gil --input 3").expect(0, &[]).out, "6\n");
    scratch.gillie("verify old.gil").expect(0, &["2 ok", "3 trusted"]);
}

#[test]
fn operators_group_as_documented() {
    let scratch = program(
        "proc main() { return [10 - 3 - 2, 1 + 2 * 3 << 1, 6 & 3 == 2, 1 :: 2 :: [], - 2 * -0x10]; }",
    );
    assert_eq!(scratch.gillie("run a.gil").out, "[5, 14, true, [1, 2], 32]\n");
}

#[test]
fn another_version_or_memory_model_is_refused_by_name() {
    let scratch = Scratch::with(&[
        ("later.gil", "gil 99;\nwhatever comes"),
        ("none.gil", "proc main() { return 0; }"),
        ("model.gil", "gil 1; memory marbles; proc main() { return 0; }"),
    ]);
    scratch.gillie("test later.gil").expect(2, &["format version 99"]);
    scratch.gillie("test none.gil").expect(2, &["begins with its format version"]);
    scratch.gillie("test model.gil").expect(2, &["model.gil", "marbles"]);
}

#[test]
fn ill_formed_programs_are_refused() {
    for (declarations, message) in [
        ("proc f() { return 0; } proc f();", "`f` is defined twice"),
        ("proc f(x, x);", "two parameters are called `x`"),
        ("proc f() { x := 1; }", "runs past the last command"),
        ("proc f() { goto [true] end; return 0; end: }", "jumps past the last command"),
        ("proc f() { goto nowhere; }", "no label `nowhere`"),
        ("proc f() { a: a: return 0; }", "`a` is defined twice"),
        ("proc f() { top: invariant emp until top; return 0; }", "end of a loop"),
        ("proc first() { call frist(); return 0; }", "did you mean `first`?"),
        ("proc f(x) { call f(); return 0; }", "takes 1 argument, but is given 0"),
        ("proc f() { host exit(); }", "`exit` takes 1 argument"),
        ("proc f() { return #x; }", "logical variable"),
        ("proc f() { return const [pointer(1, 0)]; }", "block 0"),
        ("proc f() requires list(1) ensures emp;", "no predicate `list`"),
        ("lemma l() requires emp { apply m(); }", "no lemma `m`"),
        ("proc f() { return g(1); }", "`g` is not an operator"),
        ("proc f() { fail badly \"\"; }", "not a kind of finding"),
        ("start absent;", "`absent`"),
    ] {
        program(declarations).gillie("compile a.gil").expect(2, &["a.gil", message]);
    }
}

#[test]
fn deep_nesting_is_read_or_refused_by_name() {
    for (open, close) in [("(", ")"), ("[", "]"), ("-", ""), ("", "+1"), ("1?1:", "")] {
        let nested = |depth| {
            program(&format!(
                "proc main() {{ return {}x{}; }}",
                open.repeat(depth),
                close.repeat(depth)
            ))
        };
        nested(2_000).gillie("compile a.gil").expect(0, &[]);
        nested(100_000).gillie("compile a.gil").expect(2, &["nested deeper than the limit"]);
    }
}
