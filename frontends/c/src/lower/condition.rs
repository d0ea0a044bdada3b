//! Conditions, as GIL booleans and as jumps.

use gillie_c_syntax::tree::Binary as C;
use gillie_gil::{self as gil, Binary, Span, Unary, Value};

use super::code::Target;
use super::{Lowerer, Operand, float_operator};
use crate::typed::{ExprKind, Node};
use crate::types::{Kind, Type};

/// Whether a value is a short expression that needs no command.
pub(super) fn is_inline(node: Node) -> bool {
    let (mut pending, mut budget) = (vec![node], 40);
    while let Some(node) = pending.pop() {
        use ExprKind::*;
        budget -= 1;
        match node.kind {
            _ if budget == 0 || !node.ty.is_scalar() => return false,
            Constant(_) => {}
            Load(&crate::typed::Expr { kind: Local(local), .. }) if !local.lives_in_memory() => {}
            Address(place) if matches!(place.whole().kind, Local(_) | Global(_)) => {}
            Convert(inner)
                if node.ty.is_bool() || inner.ty.is_pointer() == node.ty.is_pointer() =>
            {
                pending.push(inner)
            }
            Negate(inner) | BitNot(inner) | Not(inner) | FloatBits(inner) => pending.push(inner),
            Binary(_, left, right) => pending.extend([left, right]),
            Offset { pointer: one, index: other, scale: last, .. }
            | Distance { to: one, from: other, scale: last }
            | Conditional(one, other, last) => pending.extend([one, other, last]),
            _ => return false,
        }
    }
    true
}

/// Whether converting a value leaves it zero, or not zero, as it was.
fn keeps_truth(from: Type, to: Type) -> bool {
    let is_word = |ty: Type| ty.is_integer() || ty.is_pointer();
    from.is_scalar()
        && (to.is_bool() || (is_word(from) && to.is_integer() && to.size() >= from.size()))
}

fn compare(operator: C, left: Operand, right: Operand, ty: Type, span: Span) -> Operand {
    if let (Kind::Float(format), Some((float, swapped))) = (ty.kind, float_operator(operator)) {
        let (left, right) = if swapped { (right, left) } else { (left, right) };
        let result = left.binary(Binary::Float(float, format), right, span);
        return if operator == C::NotEqual { result.negated() } else { result };
    }
    let operator = match operator {
        C::Equal => return left.binary(Binary::Equal, right, span),
        C::NotEqual => return left.binary(Binary::NotEqual, right, span),
        C::Less => Binary::Less,
        C::LessEqual => Binary::LessEqual,
        C::Greater => Binary::Greater,
        _ => Binary::GreaterEqual,
    };
    match ty.is_pointer() {
        true => left.binary(Binary::PointerDifference, right, span).binary(
            operator,
            Operand::int(0, span),
            span,
        ),
        false => left.binary(operator, right, span),
    }
}

/// Whether a scalar is not zero.
pub(super) fn truth(value: Operand, ty: Type, span: Span) -> Operand {
    match (value.as_int(), value.expr.kind) {
        (Some(constant), _) => Operand::value(Value::Bool(constant != 0), span),
        (_, gil::ExprKind::Unary(Unary::BoolToInt, condition)) => {
            Operand { expr: *condition, range: None, ..value }
        }
        (_, kind) => {
            let value = Operand { expr: gil::Expr::new(kind, value.expr.span), ..value };
            compare(C::NotEqual, value, Operand::constant(0, ty, span), ty, span)
        }
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn condition(&mut self, node: Node<'a>) -> Operand {
        let span = node.span;
        let condition = crate::deeper(|| match node.kind {
            ExprKind::Not(inner) => self.condition(inner).negated().at(span),
            ExprKind::Convert(inner) if keeps_truth(inner.ty, node.ty) => self.condition(inner),
            ExprKind::Binary(operator @ (C::And | C::Or), left, right) if is_inline(right) => {
                let operator = if operator == C::And { Binary::And } else { Binary::Or };
                self.condition(left).binary(operator, self.condition(right), span)
            }
            ExprKind::Binary(C::And | C::Or, ..) => {
                let (result, done) = (self.code.temporary(), self.code.target());
                self.code.assign(result.clone(), Operand::value(Value::Bool(false), span), span);
                self.branch(node, false, done);
                self.code.assign(result.clone(), Operand::value(Value::Bool(true), span), span);
                self.code.place(done);
                Operand::variable(result, span)
            }
            ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
                compare(operator, self.value(left), self.value(right), left.ty, span)
            }
            _ => truth(self.value(node), node.ty, span),
        });
        self.code.shallow(condition)
    }

    /// Jumps if the truth of a condition is `when`, and otherwise goes on.
    pub(super) fn branch(&mut self, node: Node<'a>, when: bool, target: Target) {
        crate::deeper(|| match node.kind {
            ExprKind::Not(inner) => self.branch(inner, !when, target),
            ExprKind::Convert(inner) if keeps_truth(inner.ty, node.ty) => {
                self.branch(inner, when, target)
            }
            // The library's conditions stay whole, so that a user's path forks there only once.
            ExprKind::Binary(operator @ (C::And | C::Or), left, right)
                if !(self.is_library && is_inline(node)) =>
            {
                let decisive = operator == C::Or;
                let decided = if when == decisive { target } else { self.code.target() };
                self.branch(left, decisive, decided);
                self.branch(right, when, target);
                if decided != target {
                    self.code.place(decided);
                }
            }
            _ => {
                let condition = self.condition(node);
                if !self.is_library {
                    self.code.tests.note(node, &condition.expr);
                }
                self.code.jump_if(if when { condition } else { condition.negated() }, target);
            }
        });
    }

    pub(super) fn conditional(
        &mut self,
        node: Node<'a>,
        [condition, then, otherwise]: [Node<'a>; 3],
        used: bool,
    ) -> Operand {
        let span = node.span;
        if used && is_inline(then) && is_inline(otherwise) {
            let parts = [self.condition(condition), self.value(then), self.value(otherwise)];
            let range = parts[1]
                .range
                .zip(parts[2].range)
                .map(|(one, other)| (one.0.min(other.0), one.1.max(other.1)));
            let depth = parts.iter().fold(0, |deepest, part| part.depth.max(deepest)) + 1;
            let expr = gil::Expr::new(
                gil::ExprKind::Conditional(Box::new(parts.map(|part| part.expr))),
                span,
            );
            return Operand { expr, range, depth };
        }
        let result = (used && !node.ty.is_void()).then(|| self.code.temporary());
        let (second, done) = (self.code.target(), self.code.target());
        self.branch(condition, false, second);
        for (arm, next) in [(then, second), (otherwise, done)] {
            match &result {
                Some(result) => {
                    let value = self.value(arm);
                    self.code.assign(result.clone(), value, arm.span);
                }
                None => self.effect(arm),
            }
            self.code.jump(done, span);
            self.code.place(next);
        }
        result.map_or(Operand::null(span), |result| Operand::variable(result, span).typed(node.ty))
    }
}
