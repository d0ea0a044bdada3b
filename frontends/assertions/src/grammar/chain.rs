//! A flat chain of operands and operators, and its reading by precedence.

use gillie_gil::{Binary, Diagnostic, Span, Type, Unary};

use crate::descend;
use crate::show::Precedence;
use crate::syntax::{Assertion, Binder, Call, Expr, ExprKind, Ident};

#[derive(Clone, Debug)]
pub(super) enum Link {
    Operand(Expr),
    /// Parentheses, around a value or an assertion.
    Group(Vec<Link>, Span),
    Prefix(Prefix, Span),
    Infix(Infix, Span),
    Postfix(Postfix, Span),
}

#[derive(Clone, Debug)]
pub(super) enum Prefix {
    Unary(Unary),
    AddressOf,
    /// `len` and its kin, with no parentheses.
    Function(Ident),
    Forall(Vec<Binder>),
    Exists(Vec<Binder>),
    Const,
}

#[derive(Clone, Debug)]
pub(super) enum Infix {
    Binary(Binary),
    Implies,
    /// `? this :`.
    Conditional(Expr),
    /// A minus in a value; in an assertion it and the next two links are `-b>`.
    MinusOrArrow,
    Arrow {
        whole_block: bool,
    },
    Comma,
    Wand,
}

#[derive(Clone, Debug)]
pub(super) enum Postfix {
    Index(Expr),
    /// The field, and whether it is reached through `->`.
    Field(Ident, bool),
    HasType(Type),
}

/// An operator that waits for its right operand.
enum Pending {
    Prefix(Prefix, Span),
    Binary(Expr, Binary),
    Implies(Expr),
    Conditional(Expr, Expr),
}

impl Pending {
    fn precedence(&self) -> Precedence {
        match self {
            Pending::Prefix(Prefix::Forall(_) | Prefix::Exists(_), _) => Precedence::Quantifier,
            Pending::Prefix(..) => Precedence::Prefix,
            Pending::Binary(_, operator) => infix_precedence(*operator),
            Pending::Implies(_) => Precedence::Implication,
            Pending::Conditional(..) => Precedence::Conditional,
        }
    }

    fn apply(self, right: Expr) -> Expr {
        let end = right.span;
        let (start, kind) = match self {
            Pending::Prefix(Prefix::Unary(operator), start) => {
                (start, ExprKind::Unary(operator, right.into()))
            }
            Pending::Prefix(Prefix::AddressOf, start) => (start, ExprKind::AddressOf(right.into())),
            Pending::Prefix(Prefix::Forall(binders), start) => {
                (start, ExprKind::Forall(binders, right.into()))
            }
            Pending::Prefix(Prefix::Exists(binders), start) => {
                let denied = Expr::new(ExprKind::Unary(Unary::Not, right.into()), end);
                let never = Expr::new(ExprKind::Forall(binders, denied.into()), start.to(end));
                (start, ExprKind::Unary(Unary::Not, never.into()))
            }
            // Inside an expression, where lowering refuses it.
            Pending::Prefix(Prefix::Const, start) => {
                (start, ExprKind::Loan(Assertion { conjuncts: vec![right], span: end }))
            }
            Pending::Prefix(Prefix::Function(callee), start) => {
                (start, ExprKind::Call(Call { callee, arguments: vec![right], ins: None }))
            }
            Pending::Binary(left, operator) => {
                (left.span, ExprKind::Binary(operator, left.into(), right.into()))
            }
            Pending::Implies(left) => (left.span, ExprKind::Implies(left.into(), right.into())),
            Pending::Conditional(test, then) => {
                (test.span, ExprKind::Conditional([test, then, right].into()))
            }
        };
        Expr::new(kind, start.to(end))
    }
}

/// `xs lnth i` is looser than `xs[i]`, which is how it is printed.
fn infix_precedence(operator: Binary) -> Precedence {
    if operator == Binary::Nth { Precedence::Shift } else { Precedence::of(operator) }
}

/// Reads a chain in which every `*` multiplies.
pub(super) fn expression(links: Vec<Link>) -> Result<Expr, Diagnostic> {
    let mut pending: Vec<Pending> = Vec::new();
    let mut current = Expr::new(ExprKind::Emp, Span::NONE);
    for link in links {
        current = match link {
            Link::Operand(operand) => operand,
            Link::Group(inner, span) => {
                let mut inner = descend(|| expression(inner))?;
                (inner.span, inner.parenthesised) = (span, true);
                inner
            }
            Link::Prefix(prefix, span) => {
                pending.push(Pending::Prefix(prefix, span));
                current
            }
            Link::Postfix(postfix, span) => apply_postfix(&mut pending, current, postfix, span),
            Link::Infix(infix, span) => {
                push_infix(&mut pending, current, infix, span)?;
                Expr::new(ExprKind::Emp, span)
            }
        };
    }
    Ok(pending.into_iter().rev().fold(current, |right, operator| operator.apply(right)))
}

/// Applies the waiting operators that bind before one of this precedence.
fn reduce(pending: &mut Vec<Pending>, mut operand: Expr, next: Precedence) -> Expr {
    let binds_first = |waiting: &mut Pending| {
        waiting.precedence() > next || (waiting.precedence() == next && !next.groups_to_the_right())
    };
    while let Some(waiting) = pending.pop_if(binds_first) {
        operand = waiting.apply(operand);
    }
    operand
}

fn push_infix(
    pending: &mut Vec<Pending>,
    left: Expr,
    infix: Infix,
    span: Span,
) -> Result<(), Diagnostic> {
    let left_of = |next| reduce(pending, left, next);
    let waiting = match infix {
        Infix::Binary(operator) => Pending::Binary(left_of(infix_precedence(operator)), operator),
        Infix::MinusOrArrow => Pending::Binary(left_of(Precedence::Sum), Binary::Subtract),
        Infix::Implies => Pending::Implies(left_of(Precedence::Implication)),
        Infix::Conditional(then) => Pending::Conditional(left_of(Precedence::Conditional), then),
        Infix::Comma => return Err(Diagnostic::new(span, "did not expect `,` here")),
        Infix::Wand => {
            let message = "a wand is an assertion, and cannot stand where a value is needed";
            return Err(Diagnostic::new(span, message));
        }
        Infix::Arrow { .. } => {
            let message = "a points-to is an assertion, and cannot stand where a value is needed";
            return Err(Diagnostic::new(span, message).with_help("join assertions with `*`; for alternatives, write a predicate with several clauses"));
        }
    };
    if let Pending::Binary(left, operator) = &waiting
        && let ExprKind::Binary(earlier, ..) = left.kind
        && [earlier, *operator].map(Precedence::of) == [Precedence::Order; 2]
        && !left.parenthesised
    {
        let error = Diagnostic::new(span, "comparisons cannot be chained");
        return Err(error.with_help("write `a < b && b < c`"));
    }
    pending.push(waiting);
    Ok(())
}

fn apply_postfix(pending: &mut Vec<Pending>, operand: Expr, postfix: Postfix, end: Span) -> Expr {
    let operand = match postfix {
        Postfix::HasType(_) => reduce(pending, operand, Precedence::Order),
        _ => operand,
    };
    let span = operand.span.to(end);
    let base = Box::new(operand);
    let kind = match postfix {
        Postfix::Index(index) => ExprKind::Binary(Binary::Nth, base, index.into()),
        Postfix::Field(field, through_pointer) => ExprKind::Field { base, field, through_pointer },
        Postfix::HasType(wanted) => ExprKind::Unary(Unary::HasType(wanted), base),
    };
    Expr::new(kind, span)
}
