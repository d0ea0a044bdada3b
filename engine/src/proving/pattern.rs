//! Learns variables from a value that an expression must equal, as `#v` from `#v :: #rest`.
//!
//! What is learnt is only a guess: the caller goes on to prove the equality.

use gillie_gil::{Binary, Expr, ExprKind, Type, Unary};
use gillie_solver::Term;

use super::bindings::{Bindings, Key, free_variables};
use crate::code::Code;
use crate::{Context, Memory};

/// What a pattern is matched over: terms in a proof, and nothing at all in a plan.
pub(super) trait Knowledge {
    fn has(&self, key: &Key) -> bool;
    fn bind(&mut self, key: Key, value: Term);
    /// The value of an expression whose variables are all known.
    fn value(&mut self, expr: &Expr) -> Term;

    fn covers(&self, expr: &Expr) -> bool {
        free_variables(expr).iter().all(|(key, _)| self.has(key))
    }
}

pub(super) struct Learner<'a, M: Memory> {
    pub(super) bindings: &'a mut Bindings,
    pub(super) code: &'a Code<M>,
    pub(super) cx: &'a mut Context,
}

impl<M: Memory> Knowledge for Learner<'_, M> {
    fn has(&self, key: &Key) -> bool {
        self.bindings.has(key)
    }

    fn bind(&mut self, key: Key, value: Term) {
        self.bindings.bind(key, self.cx.simplify(&value));
    }

    fn value(&mut self, expr: &Expr) -> Term {
        if let Some(length) = length_key(expr).and_then(|key| self.bindings.get(&key)) {
            return length.clone();
        }
        self.bindings
            .value(self.code, self.cx, expr)
            .map_or(Term::Null, |(value, _)| self.cx.simplify(&value))
    }
}

/// The key for `len #xs`.
pub(super) fn length_key(expr: &Expr) -> Option<Key> {
    match &expr.kind {
        ExprKind::Unary(Unary::Length, list) => {
            Key::of(list).map(|list| Key::LengthOf(Box::new(list)))
        }
        _ => None,
    }
}

/// Binds each unknown variable of `pattern` that `value` determines.
pub(super) fn learn(known: &mut impl Knowledge, pattern: &Expr, value: &Term) {
    if known.covers(pattern) {
        return;
    }
    if let Some(key) = Key::of(pattern).or_else(|| length_key(pattern)) {
        return known.bind(key, value.clone());
    }
    let (list, integer) = (|| value.cast(Type::List), || value.cast(Type::Int));
    match &pattern.kind {
        ExprKind::List(items) => {
            for (index, item) in items.iter().enumerate() {
                learn(known, item, &list().nth(&Term::int(index as i128)));
            }
        }
        ExprKind::Unary(Unary::Reverse, inner) => learn(known, inner, &list().rev()),
        ExprKind::Unary(Unary::Negate, inner) => learn(known, inner, &integer().neg()),
        ExprKind::Unary(Unary::Not, inner) => learn(known, inner, &value.cast(Type::Bool).not()),
        ExprKind::Unary(Unary::Checked(_) | Unary::Wrap(_), inner) => learn(known, inner, value),
        ExprKind::Binary(Binary::Cons, head, tail) => {
            learn(known, head, &list().head());
            learn(known, tail, &list().tail());
        }
        ExprKind::Binary(Binary::Concat, front, back) => {
            let cut =
                length(known, front).or_else(|| Some(list().len().sub(&length(known, back)?)));
            if let Some(cut) = cut {
                learn(known, front, &list().take(&cut));
                learn(known, back, &list().drop(&cut));
            }
        }
        ExprKind::Binary(operator, left, right) if known.covers(right) => {
            if let Some(solved) = undo(*operator, value, &known.value(right), true) {
                learn(known, left, &solved);
            }
        }
        ExprKind::Binary(operator, left, right) if known.covers(left) => {
            if let Some(solved) = undo(*operator, value, &known.value(left), false) {
                learn(known, right, &solved);
            }
        }
        _ => {}
    }
}

/// The operand that gives `result` with `other`.
fn undo(operator: Binary, result: &Term, other: &Term, wanted_is_left: bool) -> Option<Term> {
    let points = |term: &Term| term.has_type(Type::Pointer);
    let number =
        |term: &Term| points(term).ite(&term.cast(Type::Pointer).offset(), &term.cast(Type::Int));
    let moved = |by: Term| {
        points(result).ite(&result.cast(Type::Pointer).pointer_add(&by), &number(result).add(&by))
    };
    match operator {
        Binary::Add | Binary::PointerAdd => Some(
            points(other).ite(&number(result).sub(&number(other)), &moved(number(other).neg())),
        ),
        Binary::Subtract if wanted_is_left => Some(moved(number(other))),
        Binary::Subtract => Some(number(other).sub(&number(result))),
        Binary::Multiply => Some(number(result).div(&number(other))),
        _ => None,
    }
}

/// The length of a list whose elements may be unknown.
fn length(known: &mut impl Knowledge, list: &Expr) -> Option<Term> {
    if known.covers(list) {
        return Some(known.value(list).cast(Type::List).len());
    }
    match &list.kind {
        ExprKind::List(items) => Some(Term::int(items.len() as i128)),
        ExprKind::Unary(Unary::Reverse, inner) => length(known, inner),
        ExprKind::Binary(Binary::Cons, _, tail) => Some(length(known, tail)?.add(&Term::Int(1))),
        ExprKind::Binary(Binary::Concat, front, back) => {
            Some(length(known, front)?.add(&length(known, back)?))
        }
        _ if Key::of(list).is_some_and(|list| known.has(&Key::LengthOf(Box::new(list)))) => {
            Some(known.value(&Expr::unary(Unary::Length, list.clone(), list.span)).cast(Type::Int))
        }
        _ => None,
    }
}

/// Learns from each equality that a pure conjunct is, or joins with `&&`.
pub(super) fn learn_from_formula(known: &mut impl Knowledge, formula: &Expr) {
    match &formula.kind {
        ExprKind::Binary(Binary::And, left, right) => {
            [left, right, left].into_iter().for_each(|part| learn_from_formula(known, part));
        }
        ExprKind::Binary(Binary::Equal, left, right) => {
            for (pattern, source) in [(left, right), (right, left)] {
                if !known.covers(pattern) && known.covers(source) {
                    let value = known.value(source);
                    learn(known, pattern, &value);
                }
            }
        }
        _ => {}
    }
}
