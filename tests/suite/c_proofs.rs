//! Proofs of C: the examples fail when they are broken, and bad annotations are refused in place.

use std::process::Command;

use super::support::{Ran, Scratch, assert_none, items, root, text, verdicts};

const EXAMPLES: [&str; 8] = [
    "linked_list.c",
    "fill_array.c",
    "growable_vector.c",
    "binary_search.c",
    "insertion_sort.c",
    "ring_buffer.c",
    "string_copy.c",
    "message_header.c",
];

/// An example, a change to its code, and the function whose proof must then fail.
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("linked_list.c", "    node->next = head;\n", "", "push"),
    ("linked_list.c", "        head->next = done;\n", "", "reverse"),
    (
        "linked_list.c",
        "#left) */\n    while (head != NULL) {\n        struct node *next = head->next;\n        head->next",
        "#left) */\n    while (head != NULL && head->next != NULL) {\n        struct node *next = head->next;\n        head->next",
        "reverse",
    ),
    ("linked_list.c", "        free(head);\n", "", "dispose"),
    ("binary_search.c", "low = 0, high = n;", "low = 0, high = n + 1;", "search"),
    ("binary_search.c", "low = middle + 1;", "low = middle + 2;", "search"),
    ("insertion_sort.c", "            a[j] = larger;\n", "", "sort"),
    ("insertion_sort.c", "j > 0 &&", "j > 1 &&", "sort"),
    ("ring_buffer.c", "(q->first + 1) % q->capacity", "q->first + 1", "take"),
    ("string_copy.c", "    to[i] = 0;\n", "", "copy"),
    // A length that is read and not checked.
    ("message_header.c", "return skip(c, length);", "c->at += length; return 1;", "read_field"),
    ("message_header.c", "p[0] << 8 | p[1];", "p[1] << 8 | p[0];", "read_number"),
    ("message_header.c", "c->end - c->at < 10", "c->end - c->at < 9", "read_trailer"),
    ("message_header.c", "3 * keys->count", "2 * keys->count", "read_keys"),
    ("message_header.c", " || context.at != context.end)", ")", "read_context"),
    ("message_header.c", "return BAD_TYPE;", "return BAD_VERSION;", "parse_header"),
    ("fill_array.c", "cells[i] = value;", ";", "fill"),
    ("fill_array.c", "i < count; i++", "i <= count; i++", "fill"),
    ("fill_array.c", "i < count; i++", "i + 1 < count; i++", "fill"),
    ("fill_array.c", "return cells[2];", "return cells[3];", "last_of_three"),
    ("growable_vector.c", "    v->items[v->length] = value;\n", "", "vector_push"),
    (
        "growable_vector.c",
        "v->length == v->capacity",
        "v->length == v->capacity + 1",
        "vector_push",
    ),
    (
        "growable_vector.c",
        "v->items, v->length * sizeof",
        "v->items, (v->length + 1) * sizeof",
        "vector_grow",
    ),
    ("growable_vector.c", "    v->items = larger;\n", "", "vector_grow"),
];

fn example(name: &str) -> String {
    std::fs::read_to_string(root().join("examples/c").join(name)).unwrap()
}

#[test]
fn the_examples_compile_with_gcc() {
    let mut gcc = Command::new("gcc");
    gcc.args(["-std=c11", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"]).args(EXAMPLES);
    Ran::of(gcc.current_dir(root().join("examples/c"))).expect(0, &[]);
}

#[test]
fn an_example_fails_when_a_write_is_dropped_or_a_bound_is_off_by_one() {
    assert_none(MISTAKES.iter().filter_map(|(name, right, wrong, function)| {
        let source = example(name);
        assert_eq!(source.matches(right).count(), 1, "{right}");
        let scratch = Scratch::with(&[(name, &source.replace(right, wrong))]);
        let found = verdicts(
            &scratch
                .gillie(&format!("verify --deny leak --format json --only {function} {name}"))
                .json(),
        );
        (found != [format!("{function} failed")])
            .then(|| format!("{wrong:?} for {right:?} gives {found:?}"))
    }));
}

const DECLARATIONS: &str = "\
struct node { int value; struct node *next; };
struct flags { unsigned on : 1; };
int total;
#define SUM 1 + 2
#define HALF 0.5
/*@ pred is_null(p) { (p == NULL) } pred same(a, b) { (a == b) } */
";

/// The precondition of `f(struct node *p, int n)`, with `$` before the place of its error.
const BAD_PRECONDITIONS: &[(&str, &str)] = &[
    ("p -> struct $nod { #a; #b }", "there is no `struct nod`"),
    ("p -> struct $node { #a }", "has 2 fields, and this gives 1"),
    ("p -> struct node { .$nxt = NULL }", "has no field `nxt`"),
    ("&p->$nxt -> _", "has no field `nxt`"),
    ("p -> struct node { .next = NULL; .next = $p }", "given twice"),
    ("p -> struct node { $NULL; NULL }", "this is a pointer, and a value of type `int` is needed"),
    ("p -> struct node { 1; $int(#x) }", "this is an integer"),
    ("p -> struct flags { $1 }", "bit-field"),
    ("p -> $#x", "must describe a `struct node`"),
    ("$n -> int(#x)", "this is an integer"),
    ("#p -> $#x", "type of this value is not known"),
    ("bytes($#p + 1, 4)", "size of a step is unknown"),
    ("array($p, n; #xs)", "has no list of values"),
    ("array(p, $nothing, n; #xs)", "no such type"),
    ("$lst(p; #xs)", "there is no predicate `lst`"),
    ("($total == 0)", "global variable"),
    ("(n == $NULL)", "this is a pointer"),
    ("&$n -> _", "no variable `n` in memory"),
    ("(n < $)", "expected"),
    ("(p == #p) * (#p == $1)", "this is an integer, and a pointer is needed"),
    ("&p->value -> #v * (#v != $NULL)", "this is a pointer, and an integer is needed"),
    ("$(p > NULL)", "does not order a pointer and `NULL`"),
    ("(#q == (n ? p : NULL)) * (#r == $#q + 1)", "size of a step is unknown"),
    ("&p->value -> $0x80000000", "no `int` is 2147483648"),
    ("#p -> ulong(#v) * (#v != $-1)", "integers do not wrap"),
    ("#p -> double(#v) * (#v < $n)", "this is an integer, and a `double` is needed"),
    ("(n == 2 * $SUM)", "no parentheses round it"),
    ("(n == $HALF)", "not an integer constant"),
    ("is_null($n)", "`is_null` takes a pointer"),
    ("#p -> float(#v) * $same(#v, #v)", "compares an argument whose type it does not know"),
    ("(#xs == [n]) * $#xs", "this is a list, and a truth value is needed"),
];

/// The line, column and message of the first error.
fn first_error(source: &str) -> Option<(u64, u64, String)> {
    let report = Scratch::with(&[("a.c", source)]).gillie("verify --format json a.c").json();
    let error = items(&report["errors"]).first()?;
    Some((error["line"].as_u64()?, error["column"].as_u64()?, text(&error["message"]).to_owned()))
}

#[track_caller]
fn complaint(marked: &str, wanted: &str) -> Option<String> {
    let before = &marked[..marked.find('$').unwrap()];
    let place = (
        before.split('\n').count() as u64,
        before.split('\n').next_back().unwrap().len() as u64 + 1,
    );
    let found = first_error(&marked.replace('$', ""));
    let is_right = found.as_ref().is_some_and(|(line, column, message)| {
        (*line, *column) == place && message.contains(wanted)
    });
    (!is_right).then(|| format!("{marked}\ngives {found:?}"))
}

#[test]
fn a_bad_assertion_is_refused_at_its_place_in_the_comment() {
    assert_none(BAD_PRECONDITIONS.iter().filter_map(|(precondition, wanted)| {
        let specification =
            format!("/*@ spec f(p, n) {{\n  requires: {precondition}\n  ensures: emp }} */");
        complaint(
            &format!("{DECLARATIONS}{specification}\nvoid f(struct node *p, int n) {{}}\n"),
            wanted,
        )
    }));
}

#[test]
fn a_bad_declaration_or_tactic_is_refused_at_its_place() {
    const SPECIFIED: &str = "/*@ spec f(n) { requires: emp ensures: emp } */\n";
    let cases = [
        (
            "/*@ spec $g(n) { requires: emp ensures: emp } */ void f(int n) {}".to_owned(),
            "no function `g`",
        ),
        (
            "/*@ spec $f() { requires: emp ensures: emp } */ void f(int n) {}".to_owned(),
            "has 1 parameter, and this names 0",
        ),
        (
            format!(
                "{SPECIFIED}/*@ spec $f(n) {{ requires: emp ensures: emp }} */ void f(int n) {{}}"
            ),
            "twice",
        ),
        (format!("{SPECIFIED}void f(int n) {{ /*@ assert ($m == 1) */ }}"), "no variable `m`"),
        (
            format!("{SPECIFIED}void f(int n) {{ __builtin_annot(\"assert \"\n \"($m == 1)\"); }}"),
            "no variable `m`",
        ),
        (format!("{SPECIFIED}void f(int n) {{ /*@ $invariant: emp */ }}"), "loop"),
        (
            format!("{SPECIFIED}void f(int n) {{ n = 1 + /* @$assert n */ 2; }}"),
            "cannot stand here",
        ),
        (
            format!("{SPECIFIED}void f(int n) {{ n = ({{ 1; //@$ skip\n }}); }}"),
            "cannot stand here",
        ),
        (
            format!("{SPECIFIED}void f(int n) {{ n = sizeof(({{ /*@ $spec f(n) */ 1; }})); }}"),
            "found `spec`",
        ),
        ("#define CHECK(n) /*@$ assert n */".to_owned(), "the preprocessor drops this"),
        (
            "/*@ spec f() { requires: emp ensures: ($ret == 0) } */ void f(void) {}".to_owned(),
            "returns nothing",
        ),
    ];
    assert_none(cases.iter().filter_map(|(source, wanted)| complaint(source, wanted)));
}

#[test]
fn comments_for_another_tool_stop_only_a_proof() {
    let source = "/*@ requires \\valid(p); assigns *p; */\nvoid set(int *p) { /*@ loop invariant 1; */ *p = 0; }\n\
                  int main(void) { int x; set(&x); return x; }\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.write("b.c", "int main(void) { /*@ unfold unknown(1) */ return 0; }\n");
    for command in ["run a.c", "test a.c", "scan a.c", "run b.c"] {
        scratch.gillie(command).expect(0, &[]);
    }
    scratch.gillie("verify a.c").expect(2, &["a.c:1:"]);
}

#[test]
fn a_specification_in_a_header_serves_every_file() {
    let scratch = Scratch::with(&[
        (
            "clear.h",
            "/*@ spec clear(cell) { requires: cell -> uninit  ensures: cell -> 0 } */\nvoid clear(int *);\n",
        ),
        ("clear.c", "#include \"clear.h\"\nvoid clear(int *p) { *p = 0; }\n"),
        (
            "user.c",
            "#include \"clear.h\"\n/*@ spec zero() { requires: emp  ensures: (ret == 0) } */\n\
             int zero(void) { int x; clear(&x); return x; }\n",
        ),
    ]);
    assert_eq!(
        verdicts(&scratch.gillie("verify --format json clear.c user.c").json()),
        ["clear ok", "zero ok"]
    );
    assert_eq!(
        verdicts(&scratch.gillie("verify --format json user.c").json()),
        ["zero ok", "clear trusted"]
    );
}

#[test]
fn a_predicate_serves_the_files_that_are_linked_with_its_own() {
    const PREDICATE: &str = "/*@ pred cell(p; v) { p -> int(v) } */\nint unused;\n";
    let user = "/*@ spec get(p) { requires: cell(p; #v)  ensures: cell(p; ret) } */\nint get(int *p) { return *p; }\n";
    let scratch = Scratch::with(&[("cell.c", PREDICATE), ("again.c", PREDICATE), ("user.c", user)]);
    assert_eq!(verdicts(&scratch.gillie("verify --format json cell.c user.c").json()), ["get ok"]);
    scratch.gillie("verify user.c").expect(2, &["there is no predicate `cell`"]);
    scratch.gillie("verify again.c cell.c user.c").expect(2, &["twice"]);
}

#[test]
fn a_declaration_in_a_header_must_mean_one_thing() {
    let declarations = [
        "/*@ pred sized(p) { p -> int(_) * bytes(p p+ 4, SIZE) } */",
        "/*@ lemma small(n) { hypothesis: (n < SIZE) conclusions: (n < 9) proof: skip } */",
        "/*@ spec get(p) { requires: p -> _ ensures: p -> _ * (ret == SIZE) } */ int get(int *);",
    ];
    let file = |size: u32, name: &str, tactic: &str| {
        format!("#define SIZE {size}\n#include \"size.h\"\nvoid {name}(int n) {{ {tactic} }}\n")
    };
    for declaration in declarations {
        let scratch = Scratch::with(&[
            ("size.h", declaration),
            ("a.c", &file(4, "a", "")),
            ("same.c", &file(4, "same", "/*@ assert (_ == n) */")),
            ("other.c", &file(8, "other", "")),
        ]);
        scratch.write("f.c", "/*@ spec f() { requires: emp ensures: emp } */ void f(void) {}");
        scratch.gillie("verify a.c same.c f.c").expect(0, &[]);
        scratch
            .gillie("verify a.c other.c f.c")
            .expect(2, &["means different things in two files"]);
    }
}

#[test]
fn plain_char_has_the_sign_that_the_flags_give_it() {
    let source = "/*@ spec f(p) { requires: p -> char(#c) * (#c == '\\xff')  \
                  ensures: p -> _ * (ret == 255) } */\nint f(char *p) { return *p; }\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.gillie("verify -funsigned-char --deny vacuous a.c").expect(0, &[]);
    scratch.gillie("verify a.c").expect(1, &[]);
}

#[test]
fn a_comment_in_while_that_looks_like_a_tactic_stops_only_a_proof() {
    let program = |comment: &str| {
        format!(
            "{{ emp }} function main() {{ s := \"// @assert\"; {comment}\n return 6 / 2 }} {{ emp }}"
        )
    };
    let scratch = Scratch::with(&[
        ("a.wisl", &program("/* @ assert (false) */")),
        ("b.wisl", &program("// @author /* @assert */")),
    ]);
    scratch.gillie("verify a.wisl").expect(2, &["a comment is no annotation"]);
    scratch.gillie("test a.wisl").expect(0, &[]);
    scratch.gillie("verify b.wisl").expect(0, &[]);
}

/// A file with a usual mistake, what its report must say, and what it must not.
const USUAL_MISTAKES: &[(&str, &str, &str, &str)] = &[
    (
        "a.c",
        "/*@ spec f(p) { requires: p != NULL ensures: emp } */ void f(int *p) { *p = 1; }",
        "4 bytes at p",
        "&f",
    ),
    (
        "a.c",
        "/*@ spec f(p) { requires: p -> #v ensures: p -> old(*p) } */ void f(int *p) {}",
        "no `old(…)`",
        "`*`",
    ),
    (
        "a.c",
        r"/*@ spec f() { requires: emp ensures: \result == 0 } */ int f(void) { return 0; }",
        "the result is `ret`",
        r"\\",
    ),
    (
        "a.c",
        "struct s { char a; int total; }; /*@ spec f(p) { requires: p -> struct s { _; 1 } ensures: p -> struct s { _; 2 } } */ void f(struct s *p) {}",
        "the field total is 1",
        "p+",
    ),
    (
        "a.wisl",
        "{ p -> _ } function f(p) { free(p); return 0 } { emp }",
        "`-b>`",
        "the code is wrong",
    ),
    (
        "a.wisl",
        "function f(p) {\n v := [p]\n [p] := v;\n return 0 }",
        "a semicolon is missing",
        "expected",
    ),
    (
        "a.wisl",
        "function g() { return 0 } { emp } function f() { return 0 } { ret == g() }",
        "only a pure function",
        "statement",
    ),
    (
        "a.wisl",
        "{ 0 <= n } function f(n) { while (0 < n) { n := n - 1 }; return n } { emp }",
        "no invariant",
        "--unroll",
    ),
    (
        "a.wisl",
        "{ emp } function f() { [[ invariant emp; invariant emp ]]; while (false) { skip }; return 0 } { emp }",
        "join the two with `*`",
        "just before",
    ),
];

#[test]
fn a_usual_mistake_gets_a_message_that_points_at_it() {
    assert_none(USUAL_MISTAKES.iter().filter_map(|(name, source, wanted, unwanted)| {
        let ran = Scratch::with(&[(name, source)]).gillie(&format!("verify {name}"));
        let report = ran.out + &ran.err;
        let prose: String = report
            .lines()
            .filter(|line| {
                !line.contains(" │ ") || !source.lines().any(|it| line.contains(it.trim()))
            })
            .collect();
        (!prose.contains(wanted) || prose.contains(unwanted)).then_some(report)
    }));
}
