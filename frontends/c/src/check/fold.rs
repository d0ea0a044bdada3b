//! Operations on constants. Each gives `None` where running it would be a fault.

use gillie_c_syntax::tree::Binary;
use gillie_gil::{self as gil, FloatBinary, FloatUnary, IntType, Value, evaluate};
use num_traits::ToPrimitive;

use crate::lower::{float_operator, literal};
use crate::types::{Kind, Type};

const WIDEST_UNSIGNED: IntType = IntType::unsigned(128);

/// The value of an integer or pointer type that has the same low bits.
pub(super) fn wrap(value: i128, ty: Type) -> i128 {
    match ty.bits() {
        WIDEST_UNSIGNED => value,
        int => int.wrap_small(value),
    }
}

/// A key that sorts the constants of one type by their values.
pub(super) fn order(value: i128, ty: Type) -> i128 {
    if ty.int() == Some(WIDEST_UNSIGNED) { value ^ i128::MIN } else { value }
}

fn bits(value: Value) -> Option<i128> {
    match value {
        Value::Bool(truth) => Some(truth.into()),
        Value::Int(int) => int.to_i128().or_else(|| Some(int.to_u128()? as i128)),
        _ => None,
    }
}

pub(super) fn is_true(value: i128, ty: Type) -> bool {
    match ty.kind {
        Kind::Float(format) => value & !(1 << (format.patterns().bits - 1)) != 0,
        _ => value != 0,
    }
}

pub(super) fn convert(value: i128, from: Type, to: Type) -> Option<i128> {
    let operator = match (from.kind, to.kind) {
        _ if to.is_bool() => return Some(is_true(value, from).into()),
        (Kind::Float(from), Kind::Float(to)) => FloatUnary::Convert(from, to),
        (Kind::Float(from), _) => FloatUnary::ToInt(from, to.int()?),
        (_, Kind::Float(to)) => FloatUnary::FromInt(to),
        _ => return to.is_scalar().then(|| wrap(value, to)),
    };
    bits(evaluate::unary(gil::Unary::Float(operator), &literal(value, from)).ok()?)
}

pub(super) fn negate(value: i128, ty: Type, wraps: bool) -> Option<i128> {
    match ty.kind {
        Kind::Float(format) => Some(value ^ 1 << (format.patterns().bits - 1)),
        _ => binary(Binary::Subtract, 0, value, ty, wraps),
    }
}

/// `ty` is the type of the left operand. If `wraps`, signed overflow is no fault.
pub(super) fn binary(
    operator: Binary,
    left: i128,
    right: i128,
    ty: Type,
    wraps: bool,
) -> Option<i128> {
    if let Kind::Float(format) = ty.kind {
        let (float, swapped): (FloatBinary, bool) = float_operator(operator)?;
        let (left, right) = if swapped { (right, left) } else { (left, right) };
        let result = evaluate::binary(
            gil::Binary::Float(float, format),
            &literal(left, ty),
            &literal(right, ty),
        );
        return Some(bits(result.ok()?)? ^ i128::from(operator == Binary::NotEqual));
    }
    let int = ty.bits();
    let ordering = order(left, ty).cmp(&order(right, ty));
    let count = || u32::try_from(right).ok().filter(|&count| count < int.bits.into());
    let (exact, overflowed) = match operator {
        Binary::Add => left.overflowing_add(right),
        Binary::Subtract => left.overflowing_sub(right),
        Binary::Multiply => left.overflowing_mul(right),
        Binary::Divide if int.signed => (left.checked_div(right)?, false),
        Binary::Divide => ((left as u128).checked_div(right as u128)? as i128, false),
        Binary::Remainder if int.signed => {
            let quotient = left.checked_div(right)?;
            (left % right, wrap(quotient, ty) != quotient)
        }
        Binary::Remainder => ((left as u128).checked_rem(right as u128)? as i128, false),
        Binary::ShiftLeft => (left << count()?, left < 0 || (left << count()?) >> count()? != left),
        Binary::ShiftRight if int.signed => (left >> count()?, false),
        Binary::ShiftRight => ((left as u128 >> count()?) as i128, false),
        Binary::BitAnd => (left & right, false),
        Binary::BitXor => (left ^ right, false),
        Binary::BitOr => (left | right, false),
        Binary::Less => return Some(ordering.is_lt().into()),
        Binary::LessEqual => return Some(ordering.is_le().into()),
        Binary::Greater => return Some(ordering.is_gt().into()),
        Binary::GreaterEqual => return Some(ordering.is_ge().into()),
        Binary::Equal => return Some(ordering.is_eq().into()),
        Binary::NotEqual => return Some(ordering.is_ne().into()),
        Binary::And | Binary::Or => return None,
    };
    let result = wrap(exact, ty);
    (wraps || !int.signed || (result == exact && !overflowed)).then_some(result)
}
