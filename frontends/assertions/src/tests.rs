use gillie_gil::{ConjunctKind, Diagnostic, Expr, FileId, Name, Span};

use crate::grammar::{Grammar, parse};
use crate::syntax::{self, Declaration, ExprKind, ProofStep};
use crate::{Dialect, Language, Lexeme, Lowering, Signatures, lex, show};

/// Every name is a variable, and points-to and predicates are kept as they are written.
struct Plain;

impl Language for Plain {
    fn local(&mut self, name: &Name, span: Span) -> Option<Expr> {
        Some(Expr::variable(name.clone(), span))
    }

    fn locals(&self) -> Vec<&str> {
        Vec::new()
    }

    fn value(lowering: &mut Lowering<Self>, expr: &syntax::Expr) -> Option<Expr> {
        let mut shown = |inner| show::expr(&lowering.expr(inner), Dialect::C);
        let text = match &expr.kind {
            ExprKind::Call(call) if ["int", "sizeof"].contains(&call.callee.name.as_str()) => {
                format!("{}<{}>", call.callee.name, shown(&call.arguments[0]))
            }
            ExprKind::Struct { tag, fields } => format!("{}<{} fields>", tag.name, fields.len()),
            ExprKind::TypeName { words, pointers } => {
                format!("type<{} words, {pointers}>", words.len())
            }
            ExprKind::AddressOf(inner) => format!("address<{}>", shown(inner)),
            ExprKind::Field { base, field, .. } => format!("{}<{}>", field.name, shown(base)),
            _ => return None,
        };
        Some(Expr::variable(text, expr.span))
    }

    fn conjunct(
        lowering: &mut Lowering<Self>,
        conjunct: &syntax::Expr,
    ) -> Option<Vec<ConjunctKind>> {
        Some(vec![match &conjunct.kind {
            ExprKind::PointsTo { pointer, whole_block, values } => ConjunctKind::Core {
                name: if *whole_block { "block" } else { "cells" }.into(),
                ins: vec![lowering.expr(pointer)],
                outs: lowering.exprs(values),
            },
            ExprKind::Call(call) => ConjunctKind::Predicate {
                name: call.callee.name.clone(),
                arguments: lowering.exprs(&call.arguments),
            },
            _ => return None,
        }])
    }
}

fn tokens(text: &str, dialect: Dialect) -> Vec<Lexeme> {
    lex(text, dialect, &|range| Span::new(FileId::NONE, range.start as u32, range.end as u32))
}

/// The assertion as it is understood, or the first error.
fn reading(text: &str, dialect: Dialect) -> String {
    let first =
        |errors: &[Diagnostic]| errors.first().map(|error| format!("error: {}", error.message));
    let tokens = tokens(text, dialect);
    let parsed = match parse(Grammar::new(dialect).assertion, &tokens) {
        Ok(parsed) => parsed,
        Err(errors) => return first(&errors).unwrap(),
    };
    let signatures = Signatures::default();
    let mut lowering = Lowering::new(Plain, &signatures);
    let lowered = lowering.assertion(&parsed);
    first(&lowering.errors).unwrap_or_else(|| show::assertion(&lowered, dialect, |_| None))
}

#[track_caller]
fn check(dialect: Dialect, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(reading(text, dialect), *expected, "reading `{text}`");
    }
}

#[test]
fn a_star_multiplies_or_separates_as_people_expect() {
    check(
        Dialect::While,
        &[
            ("(a) * (b)", "(a) * (b)"),
            ("(a < 1) * (b)", "(a < 1) * (b)"),
            ("(s == 3 * i)", "(s == 3 * i)"),
            ("s == (a + 1) * (b - 1)", "(s == (a + 1) * (b - 1))"),
            ("s == 3 * i * (0 <= i)", "(s == 3 * i) * (0 <= i)"),
            ("x == 1 * y == 2", "(x == 1) * (y == 2)"),
            ("x -> #v * list(y; #vs)", "cells(x; #v) * list(y, #vs)"),
            ("x -> #v * y -> #w, 2 * #v", "cells(x; #v) * cells(y; #w, 2 * #v)"),
            ("x -> 2 * #n * y -b> 3", "cells(x; 2 * #n) * block(y; 3)"),
            ("x -> #v * x + 1 -> #w", "cells(x; #v) * cells(x + 1; #w)"),
            ("x + 2 * i -> #v", "cells(x + 2 * i; #v)"),
            ("x -> #v * x + i * 2 -> #w", "cells(x; #v) * cells(x + i * 2; #w)"),
            ("#b * x -> 1", "(#b) * cells(x; 1)"),
            ("n == 2 * len xs * emp", "(n == 2 * len(xs))"),
            ("n == len(xs) * len(ys)", "(n == len(xs) * len(ys))"),
            ("x == null * vs == []", "(x == null) * (vs == [])"),
            ("vs == [1] * rev(ws) == vs", "(vs == [1]) * (rev(ws) == vs)"),
            ("#v : Int * !b", "(#v : Int) * (!b)"),
            ("a < b * c && d * e < f", "(a < b * c && d * e < f)"),
            ("((x -b-> 1 * (y == 2)) * p(x))", "block(x; 1) * (y == 2) * p(x)"),
            (
                "s == 3 * i * t == 4",
                "error: this `*` could multiply or could separate two assertions",
            ),
        ],
    );
}

#[test]
fn operators_have_the_usual_precedence_and_all_their_spellings() {
    check(
        Dialect::While,
        &[
            ("x = 1 - 2 - (3 - 4) * -y", "(x == 1 - 2 - (3 - 4) * -y)"),
            ("x == (1 - 2) - (3 - 4)", "(x == 1 - 2 - (3 - 4))"),
            ("xs == (a :: (b @ c))", "(xs == a :: b @ c)"),
            ("xs == (a :: b) @ c", "(xs == (a :: b) @ c)"),
            ("not a or b and 0 <# #n", "(!a || b && 0 < #n)"),
            ("(a \\/ b) /\\ 0<#n", "((a || b) && 0 < #n)"),
            ("n == len xs + hd tl(xs)", "(n == len(xs) + hd(tl(xs)))"),
            ("xs lnth i + 1 == hd sub(xs, 1, 2)", "(xs[i + 1] == hd(lsub(xs, 1, 2)))"),
            ("len == len - 1", "(len == len - 1)"),
            ("a => b => c", "(!a || (!b || c))"),
            ("x == (a < b ? a : b) * 2", "(x == (a < b ? a : b) * 2)"),
            ("!(a-b>0)", "(!(a - b > 0))"),
            ("x == \"a\\\"\\n\" /* text */", "(x == \"a\\\"\\n\")"),
            ("True * nil == []", "(true) * ([] == [])"),
        ],
    );
}

#[test]
fn reads_the_spellings_of_c() {
    check(
        Dialect::C,
        &[
            (
                "p -m> struct s { int(#v); NULL } * q -> int(#w)",
                "block(p; s<2 fields>) * cells(q; int<#w>)",
            ),
            (
                "ARRAY(p p+ (#n * 4), unsigned char, n, xs)",
                "ARRAY(p p+ #n * 4, type<2 words, 0>, n, xs)",
            ),
            ("n == 2 * sizeof(struct s *)", "(n == 2 * sizeof<type<2 words, 1>>)"),
            ("&p->next -> #q * &x -> 'a'", "cells(address<next<p>>; #q) * cells(address<x>; 97)"),
            (
                "xs[i] == '\\xff' * ys == lsub(xs, 1, 010u)",
                "(xs[i] == -1) * (ys == lsub(xs, 1, 8))",
            ),
            ("K == -u- (#L, -{ #v }-, -{}-)", "(K == -u- (-u- (#L, -{ #v }-), -{  }-))"),
            (
                "(forall #z : Int. #z --e-- K => #z <# 3)",
                "(forall #z : Int. !(#z --e-- K) || #z < 3)",
            ),
            ("(x & 1 << n) == 0", "((x & 1 << n) == 0)"),
        ],
    );
}

#[test]
fn reads_the_declarations_and_tactics_of_c() {
    let text = "pred nounfold cell(p; v) { p -> v; emp }
        lemma same(p) { hypothesis: cell(#p; #v) conclusions: cell(#p; #v); emp
                        proof: unfold cell(#p, #v) [[bind #a: #b]]; if (!(#p = NULL)) { apply same(#p) } }
        spec get(p, len) { requires: n == len ensures: emp; (ret == 1) OR requires: emp variant: len ensures: emp }";
    let lexemes = tokens(text, Dialect::C);
    let declarations = parse(Grammar::new(Dialect::C).declarations(), &lexemes).unwrap();
    let [
        Declaration::Predicate(predicate),
        Declaration::Lemma(lemma),
        Declaration::Specification(spec),
    ] = &declarations[..]
    else {
        panic!("{declarations:?}");
    };
    assert_eq!(predicate.clauses.len(), 2);
    assert_eq!(
        (lemma.specification.postconditions.len(), lemma.proof.as_ref().unwrap().len()),
        (2, 2)
    );
    let shapes: Vec<_> =
        spec.cases.iter().map(|case| (case.postconditions.len(), case.variant.is_some())).collect();
    assert_eq!(shapes, [(2, false), (1, true)]);

    let lexemes = tokens(
        "assert [[bind #a]] p -> #a; invariant: [[bind i]] (0 <= i) variant: n - i",
        Dialect::C,
    );
    let steps = parse(Grammar::new(Dialect::C).proof_steps, &lexemes).unwrap();
    assert!(
        matches!(&steps[..], [ProofStep::Tactic(_), ProofStep::Invariant(last)] if last.variant.is_some())
    );
}

#[test]
fn says_what_is_wrong() {
    check(
        Dialect::While,
        &[
            ("(x == )", "error: expected an expression, found `)`"),
            ("(x == 1", "error: expected `)`, found the end of the text"),
            ("(0 < #n <= 5)", "error: comparisons cannot be chained"),
            ("x == $", "error: unexpected character `$`"),
            ("x == 1 /* open", "error: this comment is never closed with `*/`"),
            ("x == 12ab", "error: `12ab` is not a number"),
            ("(#v : Itn)", "error: there is no type `Itn`"),
            (
                "(x -> 1) || (y -> 2)",
                "error: a points-to is an assertion, and cannot stand where a value is needed",
            ),
            ("n == len(a, b)", "error: `len` takes 1 argument, but is given 2"),
        ],
    );
}

#[test]
fn refuses_what_nests_too_deep_and_reads_what_is_only_long() {
    let nested =
        |open: &str, close: &str, depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    assert_eq!(reading(&nested("(", ")", 256), Dialect::While), "(x)");
    assert!(reading(&nested("(", ")", 257), Dialect::While).contains("limit of 256"));
    for (open, close) in [("!", ""), ("1 :: ", ""), ("", " + 1"), ("", "[0]"), ("a ? ", " : 1")] {
        assert!(
            reading(&nested(open, close, 5000), Dialect::While).contains("limit of 2000"),
            "{open}{close}"
        );
    }
    let long = vec!["(x == 1)"; 5000].join(" * ");
    assert_eq!(reading(&long, Dialect::While), long);
}
