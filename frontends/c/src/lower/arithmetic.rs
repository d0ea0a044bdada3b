//! Arithmetic and conversions, with only the checks that the bounds of the operands call for.

use gillie_c_syntax::tree::Binary as C;
use gillie_gil::{self as gil, Binary, FloatBinary, FloatUnary, IntType, Span, Unary};

use super::operand::{Range, range_of};
use super::{Code, Lowerer, Operand};
use crate::types::{Kind, Type};

const ADDRESS: IntType = IntType::unsigned(64);

/// The operator on floats, and whether it takes its operands the other way round.
/// That for `!=` is the one for `==`.
pub(crate) fn float_operator(operator: C) -> Option<(FloatBinary, bool)> {
    Some(match operator {
        C::Add => (FloatBinary::Add, false),
        C::Subtract => (FloatBinary::Subtract, false),
        C::Multiply => (FloatBinary::Multiply, false),
        C::Divide => (FloatBinary::Divide, false),
        C::Equal | C::NotEqual => (FloatBinary::Equal, false),
        C::Less | C::Greater => (FloatBinary::Less, operator == C::Greater),
        C::LessEqual | C::GreaterEqual => (FloatBinary::LessEqual, operator == C::GreaterEqual),
        _ => return None,
    })
}

/// The result of an operator on mathematical integers.
pub(super) fn exact(operator: Binary, left: Operand, right: Operand, span: Span) -> Operand {
    let range = result_range(operator, left.range, right.range);
    left.binary(operator, right, span).within(range)
}

fn result_range(operator: Binary, left: Option<Range>, right: Option<Range>) -> Option<Range> {
    let ((a, b), (c, d)) = (left?, right?);
    let corners = |combine: &dyn Fn(i128, i128) -> Option<i128>, (c, d): Range| {
        let corners = [combine(a, c)?, combine(a, d)?, combine(b, c)?, combine(b, d)?];
        corners.into_iter().min().zip(corners.into_iter().max())
    };
    // Other counts are faults.
    let counts = (c.clamp(0, 127), d.clamp(0, 127));
    match operator {
        Binary::Add => corners(&i128::checked_add, (c, d)),
        Binary::Subtract => corners(&i128::checked_sub, (c, d)),
        Binary::Multiply => corners(&i128::checked_mul, (c, d)),
        Binary::Divide if c >= 0 => corners(&i128::checked_div, (c.max(1), d.max(1))),
        Binary::Divide => b.max(a.checked_neg()?).checked_neg().zip(Some(b.max(-a))),
        Binary::Remainder => {
            let most = d.max(c.checked_neg()?).max(1) - 1;
            Some((a.clamp(-most, 0), b.clamp(0, most)))
        }
        Binary::ShiftLeft => {
            corners(&|value, count| value.checked_mul(2i128.checked_pow(count as u32)?), counts)
        }
        Binary::ShiftRight => corners(&|value, count| Some(value >> count), counts),
        Binary::BitAnd if a >= 0 || c >= 0 => Some((
            0,
            if a < 0 {
                d
            } else if c < 0 {
                b
            } else {
                b.min(d)
            },
        )),
        _ => {
            let ones = i128::MAX >> (b.max(d).max(!a).max(!c).max(1).leading_zeros() - 1);
            Some((if a < 0 || c < 0 { !ones } else { 0 }, ones))
        }
    }
}

impl Lowerer<'_, '_, '_> {
    fn in_range(&self, value: Operand, int: IntType, span: Span) -> Operand {
        if int.signed && !self.context.setting.dialect.wrapv {
            value.checked(int, span)
        } else {
            value.wrapped(int, span)
        }
    }

    pub(super) fn negate(&self, operand: Operand, ty: Type, span: Span) -> Operand {
        let Some(int) = ty.int() else {
            let Kind::Float(format) = ty.kind else { return operand };
            return operand.unary(Unary::Float(FloatUnary::Negate(format)), span);
        };
        let range = operand.range.and_then(|(low, high)| high.checked_neg().zip(low.checked_neg()));
        self.in_range(operand.unary(Unary::Negate, span).within(range), int, span)
    }

    pub(super) fn bit_not(&self, operand: Operand, int: IntType, span: Span) -> Operand {
        let range = operand.range.map(|(low, high)| (!high, !low));
        operand.unary(Unary::BitNot, span).within(range).wrapped(int, span)
    }

    /// Any binary operator that is not a comparison or a logical one.
    pub(super) fn arithmetic(
        &self,
        operator: C,
        left: Operand,
        right: Operand,
        ty: Type,
        span: Span,
    ) -> Operand {
        if let (Kind::Float(format), Some((operator, _))) = (ty.kind, float_operator(operator)) {
            return left.binary(Binary::Float(operator, format), right, span);
        }
        let int = ty.int().unwrap_or(ADDRESS);
        let quotient_overflows =
            int.signed && right.may_be(-1) && left.may_be(range_of(int).map_or(0, |range| range.0));
        let count_is_valid = right.lies_in(0, i128::from(int.bits) - 1);
        let count = |count: Operand| match count_is_valid {
            true => count,
            false => count
                .unary(Unary::ShiftCount(int.bits), span)
                .within(Some((0, i128::from(int.bits) - 1))),
        };
        let closed = |value: Operand| if value.fits(int) { value } else { value.typed(ty) };
        match operator {
            C::Add => self.in_range(exact(Binary::Add, left, right, span), int, span),
            C::Subtract => self.in_range(exact(Binary::Subtract, left, right, span), int, span),
            C::Multiply => self.in_range(exact(Binary::Multiply, left, right, span), int, span),
            C::Divide if quotient_overflows => {
                exact(Binary::Divide, left, right, span).checked(int, span)
            }
            C::Divide => closed(exact(Binary::Divide, left, right, span)),
            C::Remainder if quotient_overflows => {
                left.binary(Binary::CheckedRemainder(int), right, span).typed(ty)
            }
            C::Remainder => closed(exact(Binary::Remainder, left, right, span)),
            C::ShiftRight => closed(exact(Binary::ShiftRight, left, count(right), span)),
            C::ShiftLeft if !int.signed || self.context.setting.dialect.wrapv => {
                exact(Binary::ShiftLeft, left, count(right), span).wrapped(int, span)
            }
            C::ShiftLeft => {
                let range = result_range(Binary::ShiftLeft, left.range, right.range);
                let greatest = range_of(int).map_or(0, |range| range.1);
                match range.filter(|&(low, high)| count_is_valid && low >= 0 && high <= greatest) {
                    Some(_) => left.binary(Binary::ShiftLeft, right, span).within(range),
                    None => left
                        .binary(Binary::CheckedShiftLeft(int), right, span)
                        .within(Some((0, greatest))),
                }
            }
            C::BitAnd => closed(exact(Binary::BitAnd, left, right, span)),
            C::BitOr => closed(exact(Binary::BitOr, left, right, span)),
            _ => closed(exact(Binary::BitXor, left, right, span)),
        }
    }
}

impl Code {
    /// Converts between scalars. The target is not `_Bool`.
    pub fn convert(
        &mut self,
        value: Operand,
        from: gil::Type,
        to: gil::Type,
        span: Span,
    ) -> Operand {
        use gil::Type::{Float, Machine, Pointer};
        match (from, to) {
            _ if from == to => value,
            (Machine(_), Machine(int)) => value.wrapped(int, span),
            (Machine(_), Float(to)) => value.unary(Unary::Float(FloatUnary::FromInt(to)), span),
            (Float(from), Float(to)) => {
                value.unary(Unary::Float(FloatUnary::Convert(from, to)), span)
            }
            (Float(from), Machine(int)) => {
                value.unary(Unary::Float(FloatUnary::ToInt(from, int)), span).within(range_of(int))
            }
            (Pointer, Machine(int)) => {
                self.query("address", [value], span).within(range_of(ADDRESS)).wrapped(int, span)
            }
            _ => self.query("pointer", [value.wrapped(ADDRESS, span)], span),
        }
    }
}
