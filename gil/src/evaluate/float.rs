//! Floating point on bit patterns, as x86-64 computes it, down to the sign and payload of a NaN.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended as Extended};
use rustc_apfloat::{Float, FloatConvert, Round, Status};

use super::math;
use crate::{FloatBinary, FloatType, FloatUnary, IntType, Kind, Value};

/// The most characters of a literal that is converted in software, which takes quadratic time.
const LONGEST_LITERAL: usize = 20_000;

/// Evaluates `$body` with `$float` naming the software type of a format.
macro_rules! in_format {
    ($format:expr, $float:ident => $body:expr) => {
        match $format {
            FloatType::F32 => {
                type $float = Single;
                $body
            }
            FloatType::F64 => {
                type $float = Double;
                $body
            }
            FloatType::F80 => {
                type $float = Extended;
                $body
            }
        }
    };
}

/// The bits of the float nearest to a decimal or hexadecimal literal that has no sign or suffix.
pub fn parse_float(text: &str, format: FloatType) -> Option<u128> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    match format {
        FloatType::F32 if !hexadecimal => Some(text.parse::<f32>().ok()?.to_bits().into()),
        FloatType::F64 if !hexadecimal => Some(text.parse::<f64>().ok()?.to_bits().into()),
        _ if text.len() > LONGEST_LITERAL || !text.is_ascii() => None,
        _ if !hexadecimal && text.parse::<f64>().is_err() => None,
        _ => in_format!(format, F => Some(text.parse::<F>().ok()?.to_bits())),
    }
}

pub(super) fn unary(operator: FloatUnary, operand: &BigInt) -> Result<BigInt, Kind> {
    Ok(match operator {
        FloatUnary::Negate(format) => (bits(format, operand)? ^ sign_bit(format)).into(),
        FloatUnary::FromInt(format) => in_format!(format, F => from_int::<F>(operand)).into(),
        FloatUnary::ToInt(format, range) => {
            let bits = bits(format, operand)?;
            in_format!(format, F => to_int(F::from_bits(bits), range))?
        }
        FloatUnary::Convert(from, to) if from == to => bits(from, operand)?.into(),
        FloatUnary::Convert(from, to) => {
            let bits = bits(from, operand)?;
            in_format!(from, F => in_format!(to, T => convert::<F, T>(bits))).into()
        }
        FloatUnary::Math(function) => {
            let argument = f64::from_bits(bits(FloatType::F64, operand)? as u64);
            math::apply(function, argument).to_bits().into()
        }
    })
}

pub(super) fn binary(
    operator: FloatBinary,
    format: FloatType,
    left: &BigInt,
    right: &BigInt,
) -> Result<Value, Kind> {
    let (left, right) = (bits(format, left)?, bits(format, right)?);
    in_format!(format, F => compute(operator, format, F::from_bits(left), F::from_bits(right)))
}

fn compute<F: Float>(operator: FloatBinary, format: FloatType, a: F, b: F) -> Result<Value, Kind> {
    let result = match operator {
        FloatBinary::Equal => return Ok(Value::Bool(a == b)),
        FloatBinary::Less => return Ok(Value::Bool(a < b)),
        FloatBinary::LessEqual => return Ok(Value::Bool(a <= b)),
        FloatBinary::Power | FloatBinary::Atan2 | FloatBinary::Hypot => {
            return math::apply_to_two(operator, format, a.to_bits(), b.to_bits()).map(Value::int);
        }
        FloatBinary::Add => a + b,
        FloatBinary::Subtract => a - b,
        FloatBinary::Multiply => a * b,
        FloatBinary::Divide => a / b,
        FloatBinary::Remainder => a.c_fmod(b),
    };
    let result = result.value;
    Ok(Value::int(if result.is_nan() { nan_result(format, a, b) } else { result.to_bits() }))
}

/// SSE passes on the first NaN and the x87 the larger. An invalid operation makes a negative one.
fn nan_result<F: Float>(format: FloatType, left: F, right: F) -> u128 {
    let payload = |nan: F| (nan.to_bits() & !sign_bit(format), !nan.is_negative());
    let chosen = match (left.is_nan(), right.is_nan()) {
        (true, true) if format == FloatType::F80 && payload(right) > payload(left) => right,
        (true, _) => left,
        (false, true) => right,
        (false, false) => -F::NAN,
    };
    chosen.to_bits() | F::NAN.to_bits()
}

fn bits(format: FloatType, operand: &BigInt) -> Result<u128, Kind> {
    operand.to_u128().filter(|bits| bits >> format.patterns().bits == 0).ok_or(Kind::TypeError)
}

fn sign_bit(format: FloatType) -> u128 {
    1 << (format.patterns().bits - 1)
}

fn from_int<F: Float>(int: &BigInt) -> u128 {
    // Bits beyond the first 128 matter to rounding only in whether one is set.
    let excess = int.bits().saturating_sub(128);
    let sticky = int.trailing_zeros().is_some_and(|zeros| zeros < excess);
    let leading = (int.magnitude() >> excess).to_u128().unwrap_or_default() | u128::from(sticky);
    let magnitude = F::from_u128(leading).value.scalbn(excess.min(1 << 15) as i32);
    (if int.is_negative() { -magnitude } else { magnitude }).to_bits()
}

fn to_int<F: Float>(float: F, range: IntType) -> Result<BigInt, Kind> {
    let truncated = float.abs().to_u128_r(128, Round::TowardZero, &mut false);
    let magnitude = BigInt::from(truncated.value);
    let int = if float.is_negative() { -magnitude } else { magnitude };
    let fits = !truncated.status.contains(Status::INVALID_OP) && range.holds(&int);
    if fits { Ok(int) } else { Err(Kind::SignedOverflow) }
}

fn convert<F: FloatConvert<T>, T: Float>(bits: u128) -> u128 {
    let converted = F::from_bits(bits).convert(&mut false).value;
    converted.to_bits() | if converted.is_nan() { T::NAN.to_bits() } else { 0 }
}
