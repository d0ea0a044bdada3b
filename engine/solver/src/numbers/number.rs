//! Unbounded integers that allocate only beyond 128 bits.

use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Small(i128),
    /// Never one that `Small` can hold.
    Big(Arc<BigInt>),
}

use Number::{Big, Small};

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i128().map_or_else(|| Big(Arc::new(value)), Small)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $small:expr) => {
        impl $trait for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: &Number) -> Number {
                self.combine(other, $small, |a, b| a.$method(b))
            }
        }
    };
}

operator!(Add, add, i128::checked_add);
operator!(Sub, sub, i128::checked_sub);
operator!(Mul, mul, i128::checked_mul);
operator!(BitAnd, bitand, |a, b| Some(a & b));
operator!(BitOr, bitor, |a, b| Some(a | b));
operator!(BitXor, bitxor, |a, b| Some(a ^ b));

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Number {
    pub const ZERO: Number = Small(0);
    pub const ONE: Number = Small(1);
    pub const MINUS_ONE: Number = Small(-1);

    #[inline]
    fn combine(
        &self,
        other: &Number,
        small: impl FnOnce(i128, i128) -> Option<i128>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Number {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Small(result);
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Number, big: fn(BigInt, BigInt) -> BigInt) -> Number {
        big(self.to_big(), other.to_big()).into()
    }

    pub fn power_of_two(exponent: u32) -> Number {
        if exponent < 127 { Small(1 << exponent) } else { (BigInt::from(1) << exponent).into() }
    }

    pub fn to_big(&self) -> BigInt {
        match self {
            Small(value) => BigInt::from(*value),
            Big(value) => (**value).clone(),
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i128> {
        match self {
            Small(value) => Some(*value),
            Big(_) => None,
        }
    }

    #[inline]
    pub fn saturated(&self) -> i128 {
        self.small().unwrap_or_else(|| if self.is_negative() { i128::MIN } else { i128::MAX })
    }

    #[inline]
    pub fn is(&self, wanted: i128) -> bool {
        matches!(self, Small(value) if *value == wanted)
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Big(value) => value.is_negative(),
        }
    }

    pub fn abs(&self) -> Number {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn plus(&self, step: i128) -> Number {
        self + &Small(step)
    }

    /// The bits that two's complement needs for it, the sign included.
    pub fn signed_width(&self) -> u64 {
        match self {
            Small(value) => u64::from(129 - (value ^ (value >> 127)).leading_zeros()),
            Big(value) => value.bits() + 1,
        }
    }

    /// The exponent, if it is a power of two.
    pub fn exponent(&self) -> Option<u32> {
        match self {
            Small(value) => (*value > 0 && value.count_ones() == 1).then(|| value.trailing_zeros()),
            Big(value) => {
                let zeros = value.trailing_zeros()?;
                (value.is_positive() && zeros + 1 == value.bits()).then_some(zeros as u32)
            }
        }
    }

    /// One bit of its two's complement.
    #[inline]
    pub fn bit(&self, position: u32) -> bool {
        match self {
            Small(value) => value >> position.min(127) & 1 == 1,
            Big(value) => value.bit(position.into()),
        }
    }

    pub fn shifted_right(&self, count: u32) -> Number {
        match self {
            Small(value) => Small(value >> count.min(127)),
            Big(value) => (&**value >> count).into(),
        }
    }

    pub fn low_bits(&self, width: u32) -> Number {
        self & &Number::power_of_two(width).plus(-1)
    }

    /// The low bits, read as two's complement.
    pub fn signed_low_bits(&self, width: u32) -> Number {
        let half = Number::power_of_two(width - 1);
        &(self + &half).low_bits(width) - &half
    }

    /// Rounds towards zero. The divisor of this and the following must not be 0.
    pub fn quotient(&self, divisor: &Number) -> Number {
        self.combine(divisor, i128::checked_div, |a, b| a / b)
    }

    pub fn remainder(&self, divisor: &Number) -> Number {
        self.combine(divisor, i128::checked_rem, |a, b| a % b)
    }

    pub fn floor_quotient(&self, divisor: &Number) -> Number {
        let small = |a: i128, b: i128| match b {
            1 => Some(a),
            -1 => a.checked_neg(),
            _ => Some(Integer::div_floor(&a, &b)),
        };
        self.combine(divisor, small, |a, b| a.div_floor(&b))
    }

    pub fn ceiling_quotient(&self, divisor: &Number) -> Number {
        -&(-self).floor_quotient(divisor)
    }

    pub fn gcd(&self, other: &Number) -> Number {
        let small = |a: i128, b: i128| a.unsigned_abs().gcd(&b.unsigned_abs()).try_into().ok();
        self.combine(other, small, |a, b| a.gcd(&b))
    }
}
