//! Input that is very long or very deep is compiled, or refused by name.

use crate::build;

fn function(body: String) -> Result<gillie_gil::Program, String> {
    build(&[(
        "a.c",
        &format!("struct s {{ struct s *p; }}; int f(int x, struct s *p) {{ {body} }}"),
    )])
}

#[test]
fn long_chains_need_no_deep_stack() {
    let many = |text: &str| text.repeat(3_000);
    for body in [
        format!("return x{};", many(" + x")),
        format!("return x{};", many(" && x")),
        format!("if (x{}) return 1;", many(" || f(x, p)")),
        format!("return x{};", many(", x++")),
        format!("return !p{};", many("->p")),
        format!("{} return 0;", "if (x) return 1; else ".repeat(11_000)),
        format!(
            "switch (x) {} return 1;",
            (0..3_000).map(|n| format!("case {n}: ")).collect::<String>()
        ),
    ] {
        assert_eq!(function(body).map(|program| program.procedures.len()), Ok(1));
    }
}

#[test]
fn nesting_is_generous_and_then_refused() {
    let nested = |depth: usize, open: &str, middle: &str, close: &str| {
        function(format!("{}{middle}{};", open.repeat(depth), close.repeat(depth)))
    };
    for (open, middle, close) in [
        ("(", "x", ")"),
        ("{", "", "}"),
        ("- ", "x", ""),
        ("x = ", "x", ""),
        ("x ? x : ", "x", ""),
        ("(int)", "x", ""),
        ("f(", "x", ", p)"),
        ("while (x) ", "", ""),
        ("({", "x", ";})"),
        ("sizeof ", "x", ""),
        ("typeof(", "int", ")"),
        ("struct { ", "int x", "; } y"),
    ] {
        assert_eq!(nested(300, open, middle, close).err(), None, "{open}");
        let refusal = nested(10_001, open, middle, close).unwrap_err();
        assert!(refusal.contains("nested more than 10000 deep"), "{open}: {refusal}");
    }
}

#[test]
fn deep_types_and_huge_initialisers_are_refused() {
    let refusal = function(format!("int {}q;", "*".repeat(600))).unwrap_err();
    assert!(refusal.contains("nested more than 500 deep"), "{refusal}");
    let refusal = function("static int a[] = {[0 ... 1 << 30] = 1};".into()).unwrap_err();
    assert!(refusal.contains("more than 8388608 values"), "{refusal}");
}

#[test]
fn a_table_of_constants_is_one_command() {
    let values: String = (1..2_000).map(|value| format!("{value},")).collect();
    let program = function(format!("static int a[1L << 40] = {{{values}}}; return a[x];")).unwrap();
    // The others zero it, make it read-only and return.
    assert_eq!(program.globals[0].initialise.len(), 4);
}

#[test]
fn many_returns_share_the_release_of_many_locals() {
    let lines =
        |count: usize| (0..count).map(|n| format!("int v{n}[1]; if (x) return {n};")).collect();
    let size = |count| function(lines(count)).unwrap().procedures[0].body.as_ref().unwrap().len();
    assert!(size(1_000) < 11 * size(100));
}

#[test]
fn a_jump_into_code_that_is_folded_away_is_unsupported() {
    let program = function("goto inside; return 1 ? 1 : ({ inside: 2; });".into()).unwrap();
    assert!(program.to_string().contains("fail unsupported"), "{program}");
}
