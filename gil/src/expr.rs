//! Expressions, for commands and assertions alike.

use num_bigint::BigInt;

use crate::{Binary, Name, Span, Unary, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Literal(Value),
    /// A program variable. Reading one that was never assigned is an `uninitialised` fault.
    Variable(Name),
    /// A logical variable, named without its `#`. Only in assertions and ghost commands.
    Logical(Name),
    /// The pointer that stands for a global or a procedure.
    Address(Name),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// Condition, then the two results. Only the chosen result is evaluated.
    Conditional(Box<[Expr; 3]>),
    List(Vec<Expr>),
    /// Whether the body holds for every integer value of the logical variable. Only in assertions.
    Forall(Name, Box<Expr>),
    /// The value of the function that this lemma [defines](crate::Lemma::definition). Only in assertions.
    Apply(Name, Vec<Expr>),
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind, span }
    }

    pub fn literal(value: Value, span: Span) -> Expr {
        Expr::new(ExprKind::Literal(value), span)
    }

    pub fn int(value: impl Into<BigInt>, span: Span) -> Expr {
        Expr::literal(Value::int(value), span)
    }

    pub fn variable(name: impl Into<Name>, span: Span) -> Expr {
        Expr::new(ExprKind::Variable(name.into()), span)
    }

    pub fn logical(name: impl Into<Name>, span: Span) -> Expr {
        Expr::new(ExprKind::Logical(name.into()), span)
    }

    pub fn unary(operator: Unary, operand: Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Unary(operator, Box::new(operand)), span)
    }

    pub fn binary(operator: Binary, left: Expr, right: Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Binary(operator, Box::new(left), Box::new(right)), span)
    }

    /// The expressions directly inside this one, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest): (Option<&Expr>, &[Expr]) = match &self.kind {
            ExprKind::Unary(_, operand) | ExprKind::Forall(_, operand) => (Some(operand), &[]),
            ExprKind::Binary(_, left, right) => (Some(left), std::slice::from_ref(right)),
            ExprKind::Conditional(parts) => (None, &parts[..]),
            ExprKind::List(items) | ExprKind::Apply(_, items) => (None, items),
            _ => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// Calls `visit` on this expression and then on each one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands().for_each(|operand| operand.walk(visit));
    }

    /// As [`Expr::walk`], but the inner expressions come first and may be replaced.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        match &mut self.kind {
            ExprKind::Unary(_, operand) | ExprKind::Forall(_, operand) => operand.rewrite(change),
            ExprKind::Binary(_, left, right) => {
                left.rewrite(change);
                right.rewrite(change);
            }
            ExprKind::Conditional(parts) => parts.iter_mut().for_each(|part| part.rewrite(change)),
            ExprKind::List(items) | ExprKind::Apply(_, items) => {
                items.iter_mut().for_each(|item| item.rewrite(change))
            }
            _ => {}
        }
        change(self);
    }
}
