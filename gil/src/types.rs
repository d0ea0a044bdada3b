//! The types of values.

use num_bigint::BigInt;

/// A range of integers that a machine word holds. Values of it are ordinary integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntType {
    pub signed: bool,
    /// From 1 to 128.
    pub bits: u8,
}

impl IntType {
    pub const fn signed(bits: u8) -> IntType {
        IntType { signed: true, bits }
    }

    pub const fn unsigned(bits: u8) -> IntType {
        IntType { signed: false, bits }
    }

    pub fn least(self) -> BigInt {
        if self.signed { -(BigInt::from(1) << (self.bits - 1)) } else { BigInt::from(0) }
    }

    pub fn greatest(self) -> BigInt {
        (BigInt::from(1) << (self.bits - u8::from(self.signed))) - 1
    }

    pub fn holds(self, value: &BigInt) -> bool {
        self.least() <= *value && *value <= self.greatest()
    }

    /// The one value of this type that has the same low bits as `value`.
    pub fn wrap(self, value: &BigInt) -> BigInt {
        let mask = (BigInt::from(1) << self.bits) - 1;
        ((value - self.least()) & mask) + self.least()
    }

    /// [`IntType::wrap`] without allocation, for any type but the unsigned one of 128 bits.
    #[inline]
    pub fn wrap_small(self, value: i128) -> i128 {
        let spare = 128 - u32::from(self.bits);
        if self.signed {
            (value << spare) >> spare
        } else {
            ((value << spare) as u128 >> spare) as i128
        }
    }
}

/// An IEEE 754 format. A float is the unsigned integer that has its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FloatType {
    F32,
    F64,
    /// The x87 extended format.
    F80,
}

impl FloatType {
    /// The integers that stand for floats of this format.
    pub const fn patterns(self) -> IntType {
        IntType::unsigned(match self {
            FloatType::F32 => 32,
            FloatType::F64 => 64,
            FloatType::F80 => 80,
        })
    }
}

/// A set of values. `Machine` and `Float` are parts of `Int`; the others are disjoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Null,
    Bool,
    Int,
    Machine(IntType),
    Float(FloatType),
    Pointer,
    String,
    List,
    /// Finite sets of integers.
    Set,
    Type,
}

impl Type {
    /// The range of a type that is a part of `Int`.
    pub fn machine(self) -> Option<IntType> {
        match self {
            Type::Machine(int) => Some(int),
            Type::Float(float) => Some(float.patterns()),
            _ => None,
        }
    }
}

/// The values that an input or a parameter ranges over. None holds [`crate::Value::Uninit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Domain {
    Any,
    /// Any value that is not a pointer and holds none.
    Data,
    Of(Type),
}
