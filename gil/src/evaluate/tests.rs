use super::*;
use crate::FloatType::{F32, F64, F80};
use crate::{FloatBinary, FloatUnary};

const INT: IntType = IntType::signed(32);

fn ints(operator: Binary, left: i128, right: i128) -> Result<Value, Kind> {
    binary(operator, &Value::int(left), &Value::int(right))
}

fn double(value: f64) -> Value {
    Value::int(value.to_bits())
}

fn float_unary(operator: FloatUnary, operand: &Value) -> Result<Value, Kind> {
    unary(Unary::Float(operator), operand)
}

#[test]
fn division_truncates_and_shifts_round_down() {
    assert_eq!(ints(Binary::Divide, -7, 2), Ok(Value::int(-3)));
    assert_eq!(ints(Binary::Remainder, -7, 2), Ok(Value::int(-1)));
    assert_eq!(ints(Binary::ShiftRight, -7, 1), Ok(Value::int(-4)));
    assert_eq!(ints(Binary::Remainder, 1, 0), Err(Kind::DivisionByZero));
    assert_eq!(ints(Binary::ShiftLeft, 1, 256), Err(Kind::InvalidShift));
}

#[test]
fn checked_operators_fault_at_the_edge_of_their_type() {
    assert_eq!(ints(Binary::CheckedRemainder(INT), -1 << 31, -1), Err(Kind::SignedOverflow));
    assert_eq!(ints(Binary::CheckedShiftLeft(INT), 1, 30), Ok(Value::int(1 << 30)));
    for (value, count) in [(1, 31), (0, 32), (-1, 0), (1, -1)] {
        assert_eq!(ints(Binary::CheckedShiftLeft(INT), value, count), Err(Kind::InvalidShift));
    }
}

#[test]
fn uninitialised_operands_fault_unless_skipped() {
    let no = Value::Bool(false);
    assert_eq!(binary(Binary::Equal, &no, &Value::Uninit), Err(Kind::Uninitialised));
    assert_eq!(binary(Binary::And, &no, &Value::Uninit), Ok(no.clone()));
    assert_eq!(binary(Binary::Or, &no, &Value::Null), Err(Kind::TypeError));
    assert_eq!(unary(Unary::Holds, &Value::Uninit), Ok(no));
}

#[test]
fn lists_are_indexed_within_their_bounds() {
    let list = Value::List(vec![Value::int(5), Value::Null]);
    assert_eq!(binary(Binary::Nth, &list, &Value::int(1)), Ok(Value::Null));
    assert_eq!(binary(Binary::Nth, &list, &Value::int(2)), Err(Kind::OutOfBounds));
    assert_eq!(binary(Binary::Take, &list, &Value::int(2)), Ok(list.clone()));
    assert_eq!(binary(Binary::Drop, &list, &Value::int(-1)), Err(Kind::OutOfBounds));
    assert_eq!(unary(Unary::Tail, &Value::List(vec![])), Err(Kind::OutOfBounds));
}

#[test]
fn nans_have_the_bits_that_the_processor_gives() {
    let divide = |format| Binary::Float(FloatBinary::Divide, format);
    assert_eq!(ints(divide(F32), 0, 0), Ok(Value::int(0xffc0_0000_u32)));
    assert_eq!(ints(divide(F80), 0, 0), Ok(Value::int(0xffff_c000_0000_0000_0000_u128)));
    let subtract = Binary::Float(FloatBinary::Subtract, F32);
    assert_eq!(ints(subtract, 0, 0x7f80_0001), Ok(Value::int(0x7fc0_0001)));
    let widened = float_unary(FloatUnary::Convert(F32, F80), &Value::int(0x7f80_0001));
    assert_eq!(widened, Ok(Value::int(0x7fff_c000_0100_0000_0000_u128)));
}

#[test]
fn conversions_round_once_and_refuse_what_does_not_fit() {
    let to_byte = FloatUnary::ToInt(F64, IntType::unsigned(8));
    assert_eq!(float_unary(to_byte, &double(-0.9)), Ok(Value::int(0)));
    assert_eq!(float_unary(to_byte, &double(255.9)), Ok(Value::int(255)));
    for unfit in [256.0, -1.0, f64::NAN, f64::INFINITY, 1e300] {
        assert_eq!(float_unary(to_byte, &double(unfit)), Err(Kind::SignedOverflow));
    }
    let above_a_tie = (BigInt::from(1) << 200) + (BigInt::from(1) << 147) + 1;
    let rounded = float_unary(FloatUnary::FromInt(F64), &Value::Int(above_a_tie));
    assert_eq!(rounded, Ok(double(2f64.powi(200).next_up())));
}

#[test]
fn literals_are_read_in_every_format() {
    assert_eq!(parse_float("0x1.8p1", F64), Some(3f64.to_bits().into()));
    assert_eq!(parse_float(".1", F80), Some(0x3ffb_cccc_cccc_cccc_cccd));
    assert_eq!(parse_float("1e99999999999999999999", F80), Some(0x7fff_8000_0000_0000_0000));
    assert_eq!(parse_float("0x1p-99999999999999999999", F32), Some(0));
    for malformed in ["1e", "1.2.3", "0x1.8", "0x", "0xp1", "inf", "."] {
        assert_eq!(parse_float(malformed, F80), None, "{malformed}");
    }
}
