//! CBMC's quantifiers, as the loops that decide them.
//!
//! `__CPROVER_forall { int k; low <= k && k < high ==> e }` is
//! `({ int k; for (k = low; k < high && (the whole body); k++); !(k < high); })`, and `__CPROVER_exists`
//! is its dual. The bounds are found among the conjuncts that guard the body. Any will do, since the
//! whole body is evaluated for each value between them.

use gillie_c_preprocessor::Punctuator::{CloseBrace, OpenBrace};
use gillie_c_preprocessor::Symbol;

use crate::declaration::declaration;
use crate::expression::expression;
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::Lexeme;
use crate::tree::{Binary, Declaration, Expr, ExprKind, Statement, StatementKind, Unary};

type Node<'a> = &'a Expr<'a>;

const FOR_ALL: &str = "__CPROVER_forall";
const EXISTS: &str = "__CPROVER_exists";
/// The function of the library that says a quantifier is not modelled.
const UNBOUNDED: &str = "__gillie_unbounded_quantifier";

pub fn starts_quantifier(input: &mut Input) -> bool {
    input.ahead(1) == Lexeme::Punctuator(OpenBrace)
        && matches!(input.current(), Lexeme::Name(name) if [FOR_ALL, EXISTS].contains(&name.as_str()))
}

/// The conditions that must all hold for a value of the variable to matter.
fn guards<'a>(body: Node<'a>, is_universal: bool) -> Vec<Node<'a>> {
    let (mut found, mut waiting) = (Vec::new(), vec![(body, !is_universal)]);
    while let Some((part, holds)) = waiting.pop() {
        match (part.kind, holds) {
            (ExprKind::Unary(Unary::Not, inner), _) => waiting.push((inner, !holds)),
            (ExprKind::Binary(Binary::And, left, right), true)
            | (ExprKind::Binary(Binary::Or, left, right), false) => {
                waiting.extend([(right, holds), (left, holds)]);
            }
            (_, true) => found.push(part),
            (_, false) => {}
        }
    }
    found
}

/// Whether an expression is simple enough to be sure that it does not depend on the variable.
fn is_free_of(bound: Node, variable: Symbol) -> bool {
    let mut waiting = vec![bound];
    while let Some(part) = waiting.pop() {
        match part.kind {
            ExprKind::Name(name) if name != variable => {}
            ExprKind::Number(_) | ExprKind::Character(_) | ExprKind::SizeOf(_) => {}
            ExprKind::Unary(_, inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Member { base: inner, .. } => waiting.push(inner),
            ExprKind::Binary(_, left, right) | ExprKind::Index(left, right) => {
                waiting.extend([left, right])
            }
            _ => return false,
        }
    }
    true
}

/// A guard as `variable OPERATOR bound`.
fn as_bound<'a>(guard: Node<'a>, variable: Symbol) -> Option<(Binary, Node<'a>)> {
    use Binary::{Greater, GreaterEqual, Less, LessEqual};
    let ExprKind::Binary(operator, left, right) = guard.kind else { return None };
    let is_variable = |side: Node| matches!(side.kind, ExprKind::Name(name) if name == variable);
    let mirrors =
        [(Less, Greater), (Greater, Less), (LessEqual, GreaterEqual), (GreaterEqual, LessEqual)];
    let (_, mirrored) = mirrors.into_iter().find(|pair| pair.0 == operator)?;
    let found = if is_variable(left) {
        Some((operator, right))
    } else {
        is_variable(right).then_some((mirrored, left))
    };
    found.filter(|(_, bound)| is_free_of(bound, variable))
}

pub fn quantifier<'a>(input: &mut Input<'a, '_>) -> Parsed<ExprKind<'a>> {
    let (start, is_universal) = (input.here(), input.name()?.text.as_str() == FOR_ALL);
    input.expect(OpenBrace)?;
    let (declared, body) =
        input.scoped(|input| Ok((declaration(input)?, input.nested(expression)?)))?;
    input.expect(CloseBrace)?;
    let (arena, span) = (input.shared().arena, input.since(start));
    let node = |kind| -> Node<'a> { arena.alloc(Expr { kind, span }) };
    let statement = |kind| Statement { kind, span };
    let not = |inner| node(ExprKind::Unary(Unary::Not, inner));
    let number = |text| node(ExprKind::Number(Symbol::new(text)));
    let unbounded = node(ExprKind::Call(node(ExprKind::Name(Symbol::new(UNBOUNDED))), &[]));

    let Declaration { declarators: [(declarator, None)], .. } = declared else {
        return Ok(unbounded.kind);
    };
    let Some(name) = declarator.name.map(|word| word.text) else { return Ok(unbounded.kind) };
    let bounds: Vec<_> =
        guards(body, is_universal).into_iter().filter_map(|it| as_bound(it, name)).collect();
    let is_upper = |bound: &&(Binary, Node)| matches!(bound.0, Binary::Less | Binary::LessEqual);
    let Some(&(operator, high)) = bounds.iter().find(is_upper) else { return Ok(unbounded.kind) };
    let variable = node(ExprKind::Name(name));
    let assigned = |value| node(ExprKind::Assign(None, variable, value));
    let first = match bounds.iter().find(|bound| !is_upper(bound)) {
        Some(&(_, low)) => assigned(low),
        // Only an unsigned variable starts at 0 unasked.
        None => {
            let is_unsigned = node(ExprKind::Binary(
                Binary::Greater,
                assigned(node(ExprKind::Unary(Unary::Minus, number("1")))),
                number("0"),
            ));
            let checked = node(ExprKind::Binary(Binary::Or, is_unsigned, unbounded));
            node(ExprKind::Comma(checked, assigned(number("0"))))
        }
    };
    let is_inside = node(ExprKind::Binary(operator, variable, high));
    let goes_on =
        node(ExprKind::Binary(Binary::And, is_inside, if is_universal { body } else { not(body) }));
    let search = StatementKind::For {
        start: arena.alloc(statement(StatementKind::Expr(first))),
        condition: Some(goes_on),
        step: Some(node(ExprKind::Step {
            operator: Binary::Add,
            postfix: true,
            operand: variable,
        })),
        body: arena.alloc(statement(StatementKind::Empty)),
    };
    let result = StatementKind::Expr(if is_universal { not(is_inside) } else { is_inside });
    let statements =
        [StatementKind::Declaration(arena.alloc(declared)), search, result].map(statement);
    Ok(ExprKind::Statements(input.keep_all(&statements)))
}
