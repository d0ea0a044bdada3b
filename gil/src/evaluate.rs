//! The meaning of the operators on concrete values.

mod float;
mod math;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::{Binary, IntType, Kind, Unary, Value};

pub use float::parse_float;

/// The value of an operator on an operand, or the fault that it meets.
pub fn unary(operator: Unary, operand: &Value) -> Result<Value, Kind> {
    use Value::{Bool, Int, List};
    Ok(match (operator, operand) {
        (Unary::Holds, _) => Bool(*operand == Bool(true)),
        (Unary::Wrap(_), Value::Uninit) => Value::Uninit,
        (_, Value::Uninit) => return Err(Kind::Uninitialised),
        (Unary::HasType(wanted), _) => Bool(operand.has_type(wanted)),
        (Unary::Not, Bool(truth)) => Bool(!truth),
        (Unary::BoolToInt, Bool(truth)) => Value::int(u8::from(*truth)),
        (Unary::Negate, Int(int)) => Int(-int),
        (Unary::BitNot, Int(int)) => Int(!int),
        (Unary::Wrap(range), Int(int)) => Int(range.wrap(int)),
        (Unary::Checked(range), Int(int)) => within(range, int.clone(), Kind::SignedOverflow)?,
        (Unary::ShiftCount(width), Int(int)) => Value::int(shift_count(int, width.into())?),
        (Unary::Float(operator), Int(int)) => Int(float::unary(operator, int)?),
        (Unary::Length, List(items)) => Value::int(items.len()),
        (Unary::Reverse, List(items)) => List(items.iter().rev().cloned().collect()),
        (Unary::Head, List(items)) => items.first().ok_or(Kind::OutOfBounds)?.clone(),
        (Unary::Tail, List(items)) => List(items.get(1..).ok_or(Kind::OutOfBounds)?.to_vec()),
        (Unary::Bag, List(items)) => {
            let mut items = items.clone();
            items.sort();
            List(items)
        }
        (Unary::SetOf, List(items)) => Value::Set(integers_among(items)),
        _ => return Err(Kind::TypeError),
    })
}

/// The value of an operator on two operands, or the fault that it meets.
///
/// `And` and `Or` ignore the right operand when the left decides.
pub fn binary(operator: Binary, left: &Value, right: &Value) -> Result<Value, Kind> {
    use Value::{Bool, Int, List, Pointer, Set, Uninit};
    Ok(match (operator, left, right) {
        (Binary::And, Bool(false), _) | (Binary::Or, Bool(true), _) => left.clone(),
        (Binary::And | Binary::Or, _, _) if !matches!(left, Bool(_) | Uninit) => {
            return Err(Kind::TypeError);
        }
        (_, Uninit, _) | (_, _, Uninit) => return Err(Kind::Uninitialised),
        (Binary::And | Binary::Or, Bool(_), Bool(_)) => right.clone(),
        (Binary::Equal, _, _) => Bool(left == right),
        (Binary::NotEqual, _, _) => Bool(left != right),
        (Binary::Count, value, List(items)) => {
            Value::int(items.iter().filter(|item| *item == value).count())
        }
        (_, Int(left), Int(right)) => on_integers(operator, left, right)?,
        (Binary::Add | Binary::PointerAdd, Pointer { block, offset }, Int(step))
        | (Binary::Add, Int(step), Pointer { block, offset }) => {
            Pointer { block: block.clone(), offset: offset + step }
        }
        (Binary::Subtract, Pointer { block, offset }, Int(step)) => {
            Pointer { block: block.clone(), offset: offset - step }
        }
        (Binary::PointerDifference, Pointer { block, offset }, Pointer { block: b, offset: o }) => {
            if block != b {
                return Err(Kind::InvalidPointer);
            }
            Int(offset - o)
        }
        (Binary::Cons, head, List(tail)) => List([std::slice::from_ref(head), tail].concat()),
        (Binary::Concat, List(front), List(back)) => List([&front[..], back].concat()),
        (Binary::Nth, List(items), Int(index)) => {
            split(items, index)?.1.first().ok_or(Kind::OutOfBounds)?.clone()
        }
        (Binary::Take, List(items), Int(count)) => List(split(items, count)?.0.to_vec()),
        (Binary::Drop, List(items), Int(count)) => List(split(items, count)?.1.to_vec()),
        (Binary::Union, Set(left), Set(right)) => Set(left | right),
        (Binary::Intersection, Set(left), Set(right)) => Set(left & right),
        (Binary::Difference, Set(left), Set(right)) => Set(left - right),
        (Binary::Member, Int(element), Set(set)) => Bool(set.contains(element)),
        (Binary::Subset, Set(left), Set(right)) => Bool(left.is_subset(right)),
        _ => return Err(Kind::TypeError),
    })
}

fn on_integers(operator: Binary, left: &BigInt, right: &BigInt) -> Result<Value, Kind> {
    use Value::{Bool, Int};
    Ok(match operator {
        Binary::Less => Bool(left < right),
        Binary::LessEqual => Bool(left <= right),
        Binary::Greater => Bool(left > right),
        Binary::GreaterEqual => Bool(left >= right),
        Binary::Add => Int(left + right),
        Binary::Subtract => Int(left - right),
        Binary::Multiply => Int(left * right),
        Binary::Divide | Binary::Remainder | Binary::CheckedRemainder(_) if right.is_zero() => {
            return Err(Kind::DivisionByZero);
        }
        Binary::Divide => Int(left / right),
        Binary::Remainder => Int(left % right),
        Binary::CheckedRemainder(range) => {
            within(range, left / right, Kind::SignedOverflow)?;
            Int(left % right)
        }
        Binary::BitAnd => Int(left & right),
        Binary::BitOr => Int(left | right),
        Binary::BitXor => Int(left ^ right),
        Binary::ShiftLeft => Int(left << shift_count(right, 256)?),
        Binary::ShiftRight => Int(left >> shift_count(right, 256)?),
        Binary::CheckedShiftLeft(_) if left.is_negative() => return Err(Kind::InvalidShift),
        Binary::CheckedShiftLeft(range) => {
            within(range, left << shift_count(right, range.bits.into())?, Kind::InvalidShift)?
        }
        Binary::Float(operator, format) => float::binary(operator, format, left, right)?,
        _ => return Err(Kind::TypeError),
    })
}

fn within(range: IntType, int: BigInt, otherwise: Kind) -> Result<Value, Kind> {
    if range.holds(&int) { Ok(Value::Int(int)) } else { Err(otherwise) }
}

fn shift_count(count: &BigInt, width: u32) -> Result<u32, Kind> {
    count.to_u32().filter(|&count| count < width).ok_or(Kind::InvalidShift)
}

fn split<'a>(items: &'a [Value], at: &BigInt) -> Result<(&'a [Value], &'a [Value]), Kind> {
    at.to_usize().and_then(|at| items.split_at_checked(at)).ok_or(Kind::OutOfBounds)
}

fn integers_among(items: &[Value]) -> BTreeSet<BigInt> {
    let integer = |item: &Value| if let Value::Int(int) = item { Some(int.clone()) } else { None };
    items.iter().filter_map(integer).collect()
}
