//! Operators on values.

use gillie_c_syntax::tree::{Binary, Unary};
use gillie_gil::Span;

use super::conversion::{common_type, is_null_constant};
use super::{Checked, Checker, error, fold};
use crate::typed::*;
use crate::types::{Kind, Length, Type};

impl<'a> Checker<'_, 'a> {
    fn wraps(&self) -> bool {
        self.mode.constant || self.setting.dialect.wrapv
    }

    /// `+`, `-`, `~`, `!` or a part of a complex number.
    pub(super) fn unary(
        &mut self,
        operator: Unary,
        operand: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        if operator == Unary::Not {
            let operand = self.testable(operand)?;
            return Ok(match operand.constant() {
                Some(value) => {
                    self.constant((!fold::is_true(value, operand.ty)).into(), Type::INT, span)
                }
                None => self.node(ExprKind::Not(operand), Type::INT, span),
            });
        }
        if operator == Unary::ComplexPart {
            let part = self.unsupported(
                "complex numbers are not modelled",
                Type::DOUBLE.pointer(self.arena, self.target()),
                span,
            );
            return self.dereference(part, span);
        }
        if operand.ty.is_opaque() {
            return Ok(self.opaque_operation(operand.ty, operand.ty, span));
        }
        let operand = self.promote(operand);
        let (ty, constant) = (operand.ty, operand.constant());
        let (folded, kind) = match operator {
            Unary::Minus if ty.is_arithmetic() => (
                constant.and_then(|value| fold::negate(value, ty, self.wraps())),
                ExprKind::Negate(operand),
            ),
            Unary::Plus if ty.is_arithmetic() => (constant, ExprKind::Convert(operand)),
            Unary::BitNot if ty.is_integer() => {
                (constant.map(|value| fold::wrap(!value, ty)), ExprKind::BitNot(operand))
            }
            Unary::BitNot => return error(span, format!("`~` needs an integer, not `{ty}`")),
            _ => return error(span, format!("a sign needs a number, not `{ty}`")),
        };
        Ok(self.node(folded.map_or(kind, ExprKind::Constant), ty, span))
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Node<'a>,
        right: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        use Binary::*;
        if matches!(operator, And | Or) {
            return self.logical(operator, left, right, span);
        }
        if let Some(opaque) = [left.ty, right.ty].into_iter().find(|ty| ty.is_opaque()) {
            return Ok(self.opaque_operation(
                opaque,
                if operator.is_comparison() { Type::INT } else { opaque },
                span,
            ));
        }
        if matches!(operator, Equal | NotEqual)
            && let Some(are_equal) = self.equal_records(left, right, span)?
        {
            return if operator == Equal {
                Ok(are_equal)
            } else {
                self.unary(Unary::Not, are_equal, span)
            };
        }
        let (left, right) = (self.promote(left), self.promote(right));
        let both = |test: fn(Type<'a>) -> bool| test(left.ty) && test(right.ty);
        let (left, right) = match (operator, left.ty.kind, right.ty.kind) {
            (Add | Subtract, Kind::Pointer(_), Kind::Integer(_)) => {
                return self.offset(left, right, operator == Subtract, span);
            }
            (Add, Kind::Integer(_), Kind::Pointer(_)) => {
                return self.offset(right, left, false, span);
            }
            (Subtract, Kind::Pointer(one), Kind::Pointer(other)) if one.is_like(*other) => {
                return self.distance(left, right, span);
            }
            (ShiftLeft | ShiftRight, ..) if both(Type::is_integer) => (left, right),
            (_, Kind::Pointer(_), Kind::Pointer(_) | Kind::Integer(_))
                if operator.is_comparison() =>
            {
                (left, self.convert(right, left.ty))
            }
            (_, Kind::Integer(_), Kind::Pointer(_)) if operator.is_comparison() => {
                (self.convert(left, right.ty), right)
            }
            _ if both(match operator {
                Remainder | ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr => Type::is_integer,
                _ => Type::is_arithmetic,
            }) =>
            {
                let ty = common_type(left.ty, right.ty);
                (self.convert(left, ty), self.convert(right, ty))
            }
            _ => {
                let operator = operator.spelling();
                return error(
                    span,
                    format!("`{operator}` cannot be applied to `{}` and `{}`", left.ty, right.ty),
                );
            }
        };
        let ty = if operator.is_comparison() { Type::INT } else { left.ty };
        let constants = left.constant().zip(right.constant());
        let folded = constants
            .and_then(|(one, other)| fold::binary(operator, one, other, left.ty, self.wraps()));
        Ok(self.node(
            folded.map_or(ExprKind::Binary(operator, left, right), ExprKind::Constant),
            ty,
            span,
        ))
    }

    fn logical(
        &mut self,
        operator: Binary,
        left: Node<'a>,
        right: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let (left, right) = (self.testable(left)?, self.testable(right)?);
        let truth = |node: Node| node.constant().map(|value| fold::is_true(value, node.ty));
        Ok(match (truth(left), truth(right)) {
            (Some(first), _) if first == (operator == Binary::Or) => {
                self.constant(first.into(), Type::INT, span)
            }
            (Some(_), Some(second)) => self.constant(second.into(), Type::INT, span),
            _ => self.node(ExprKind::Binary(operator, left, right), Type::INT, span),
        })
    }

    /// The size of what a pointer points to. As in GNU C, that of `void` is 1.
    fn stride(&mut self, pointer: Node<'a>, span: Span) -> Checked<Node<'a>> {
        self.size_of(pointer.ty.pointee().unwrap_or(Type::VOID), span)
    }

    fn offset(
        &mut self,
        pointer: Node<'a>,
        index: Node<'a>,
        backwards: bool,
        span: Span,
    ) -> Checked<Node<'a>> {
        let scale = self.stride(pointer, span)?;
        let index = if index.constant().is_some() {
            self.convert(index, self.difference_type())
        } else {
            index
        };
        if let (Some(address), Some(index), Some(scale)) =
            (pointer.constant(), index.constant(), scale.constant())
        {
            let bytes = index * if backwards { -scale } else { scale };
            return Ok(self.constant(fold::wrap(address + bytes, pointer.ty), pointer.ty, span));
        }
        let offset = ExprKind::Offset { pointer, index, scale, backwards, is_subscript: false };
        Ok(self.node(offset, pointer.ty, span))
    }

    fn distance(&mut self, to: Node<'a>, from: Node<'a>, span: Span) -> Checked<Node<'a>> {
        let scale = self.stride(to, span)?;
        Ok(match (to.constant(), from.constant(), scale.constant()) {
            (Some(to), Some(from), Some(scale @ 1..)) => self.constant(
                fold::wrap(to - from, self.difference_type()) / scale,
                self.difference_type(),
                span,
            ),
            _ => self.node(ExprKind::Distance { to, from, scale }, self.difference_type(), span),
        })
    }

    pub(super) fn size_of(&mut self, ty: Type<'a>, span: Span) -> Checked<Node<'a>> {
        if let Some(size) = ty.size() {
            return Ok(self.constant(size.into(), self.size_type(), span));
        }
        let (length, element) = match ty.kind {
            Kind::Void | Kind::Function(_) => return Ok(self.constant(1, self.size_type(), span)),
            Kind::Array(&crate::types::Array { element, length: Length::Fixed(length) }) => {
                (self.constant(length.into(), self.size_type(), span), element)
            }
            Kind::Array(&crate::types::Array { element, length: Length::Variable(holder) }) => {
                (self.rvalue(self.local_place(holder, span))?, element)
            }
            _ => return error(span, format!("the size of `{ty}` is not known here")),
        };
        let size = self.size_of(element, span)?;
        self.binary(Binary::Multiply, length, size, span)
    }

    pub(super) fn conditional(
        &mut self,
        condition: Node<'a>,
        then: Node<'a>,
        otherwise: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let condition = self.testable(condition)?;
        let (then, otherwise) = (self.promote(then), self.promote(otherwise));
        let ty = match (then.ty.kind, otherwise.ty.kind) {
            _ if then.ty.is_arithmetic() && otherwise.ty.is_arithmetic() => {
                common_type(then.ty, otherwise.ty)
            }
            (Kind::Void, _) | (_, Kind::Void) => Type::VOID,
            (Kind::Pointer(_), Kind::Pointer(_)) if is_null_constant(otherwise) => then.ty,
            (Kind::Pointer(_), Kind::Pointer(_)) if is_null_constant(then) => otherwise.ty,
            (Kind::Pointer(&one), Kind::Pointer(&other)) => {
                let pointee = if one.is_like(other) { one.composite(other) } else { Type::VOID };
                pointee
                    .qualified(one.qualifiers.union(other.qualifiers), self.arena)
                    .pointer(self.arena, self.target())
            }
            (Kind::Pointer(_), Kind::Integer(_)) | (Kind::Opaque(_), _) => then.ty,
            (Kind::Integer(_), Kind::Pointer(_)) | (_, Kind::Opaque(_)) => otherwise.ty,
            _ if then.ty.is_like(otherwise.ty) => then.ty,
            _ => {
                return error(
                    span,
                    format!(
                        "one result of this `?:` is `{}`, and the other is `{}`",
                        then.ty, otherwise.ty
                    ),
                );
            }
        };
        let (then, otherwise) = (self.convert(then, ty), self.convert(otherwise, ty));
        Ok(match condition.constant().map(|value| fold::is_true(value, condition.ty)) {
            Some(true) => then,
            Some(false) => otherwise,
            None => self.node(ExprKind::Conditional(condition, then, otherwise), ty, span),
        })
    }
}
