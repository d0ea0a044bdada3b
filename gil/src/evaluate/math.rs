//! The functions of `math.h`.
//!
//! Most are not correctly rounded in any C library. They come from the host's, so that a program
//! computes here what it computes when compiled natively. Only `cbrt` is Rust's own.

use crate::{FloatBinary, FloatType, Kind, MathFunction};

// Those that `std` lacks or computes by a formula of its own.
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
    safe fn erf(x: f64) -> f64;
    safe fn erfc(x: f64) -> f64;
    safe fn tgamma(x: f64) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut std::ffi::c_int) -> f64;
}

pub(super) fn apply(function: MathFunction, x: f64) -> f64 {
    use MathFunction::{Ceil, Floor, Rint, Round, Sqrt, Trunc};
    const QUIET: u64 = 1 << 51;
    match function {
        // These are exact, and must not depend on the host even in their NaNs.
        Sqrt | Floor | Ceil | Trunc | Round | Rint if x.is_nan() => {
            f64::from_bits(x.to_bits() | QUIET)
        }
        Sqrt if x < 0.0 => f64::from_bits(f64::NEG_INFINITY.to_bits() | QUIET),
        Sqrt => x.sqrt(),
        MathFunction::Cbrt => x.cbrt(),
        Floor => x.floor(),
        Ceil => x.ceil(),
        Trunc => x.trunc(),
        Round => x.round(),
        Rint => x.round_ties_even(),
        MathFunction::Exp => x.exp(),
        MathFunction::Exp2 => x.exp2(),
        MathFunction::Expm1 => x.exp_m1(),
        MathFunction::Log => x.ln(),
        MathFunction::Log2 => x.log2(),
        MathFunction::Log10 => x.log10(),
        MathFunction::Log1p => x.ln_1p(),
        MathFunction::Sin => x.sin(),
        MathFunction::Cos => x.cos(),
        MathFunction::Tan => x.tan(),
        MathFunction::Asin => x.asin(),
        MathFunction::Acos => x.acos(),
        MathFunction::Atan => x.atan(),
        MathFunction::Sinh => x.sinh(),
        MathFunction::Cosh => x.cosh(),
        MathFunction::Tanh => x.tanh(),
        MathFunction::Asinh => asinh(x),
        MathFunction::Acosh => acosh(x),
        MathFunction::Atanh => atanh(x),
        MathFunction::Erf => erf(x),
        MathFunction::Erfc => erfc(x),
        MathFunction::Tgamma => tgamma(x),
        MathFunction::Lgamma => lgamma_r(x, &mut 0),
    }
}

/// `pow`, `atan2` or `hypot` on bit patterns. The x87 format has none of them.
pub(super) fn apply_to_two(
    operator: FloatBinary,
    format: FloatType,
    left: u128,
    right: u128,
) -> Result<u128, Kind> {
    macro_rules! natively {
        ($float:ty) => {{
            let (x, y) = (<$float>::from_bits(left as _), <$float>::from_bits(right as _));
            let result = match operator {
                FloatBinary::Power => x.powf(y),
                FloatBinary::Atan2 => x.atan2(y),
                FloatBinary::Hypot => x.hypot(y),
                _ => return Err(Kind::TypeError),
            };
            Ok(result.to_bits().into())
        }};
    }
    match format {
        FloatType::F32 => natively!(f32),
        FloatType::F64 => natively!(f64),
        FloatType::F80 => Err(Kind::Unsupported),
    }
}
