//! Integers, floats and pointers as they lie in memory: little-endian, and set bit by bit.

use gillie_engine::Term;
use gillie_gil::{IntType, Type, Value};

use super::offsets::ZERO;

pub(super) const NULL: Term = Term::Pointer(0, 0);
pub(super) const BYTE: Type = Type::Machine(IntType::unsigned(8));
pub(super) const CHAR: Type = Type::Machine(IntType::signed(8));
pub(super) const WORD: IntType = IntType::unsigned(64);

/// Whether memory can hold values of the type.
#[inline]
pub(super) fn is_storable(ty: Type) -> bool {
    ty == Type::Pointer || ty.machine().is_some_and(|int| int.bits % 8 == 0 && int.bits > 0)
}

/// The integers that the bytes of a storable type stand for.
#[inline]
pub(super) fn integers(ty: Type) -> IntType {
    ty.machine().unwrap_or(WORD)
}

#[inline]
pub(super) fn width(ty: Type) -> i64 {
    i64::from(integers(ty).bits / 8)
}

/// The unsigned type of 1 to 16 bytes.
pub(super) fn unsigned(bytes: i64) -> Type {
    Type::Machine(IntType::unsigned(8 * bytes as u8))
}

#[inline]
pub(super) fn zero(ty: Type) -> Term {
    if ty == Type::Pointer { NULL } else { ZERO }
}

/// The type as an argument of a core predicate.
pub(super) fn type_name(ty: Type) -> Term {
    Term::from_value(&Value::Type(ty))
}

/// The integer whose low `bits` bits are set.
pub(super) fn ones(bits: u8) -> Term {
    Term::Int(-1).wrap(IntType::unsigned(bits))
}

/// A value, and the mask of its bits that were never initialised.
#[derive(Clone, PartialEq)]
pub(super) struct Scalar {
    pub value: Term,
    pub unset: Term,
}

impl Scalar {
    pub(super) fn set(value: Term) -> Scalar {
        Scalar { value, unset: ZERO }
    }

    pub(super) fn new(term: &Term, ty: Type) -> Scalar {
        let bits = integers(ty).bits;
        match term.as_partial() {
            None => Scalar::set(term.clone()),
            Some(_) if *term == Term::Uninit => Scalar { value: zero(ty), unset: ones(bits) },
            Some((value, unset)) => Scalar { value, unset: unset.wrap(IntType::unsigned(bits)) },
        }
    }

    pub(super) fn into_term(self, bits: u8) -> Term {
        match &self.unset {
            Term::Int(0) => self.value,
            unset if *unset == ones(bits) => Term::Uninit,
            unset => Term::partial(&self.value, unset),
        }
    }

    pub(super) fn is_initialised(&self) -> Term {
        self.unset.equals(&ZERO)
    }

    pub(super) fn choose(condition: &Term, then: &Scalar, otherwise: &Scalar) -> Scalar {
        Scalar {
            value: condition.ite(&then.value, &otherwise.value),
            unset: condition.ite(&then.unset, &otherwise.unset),
        }
    }

    /// Some bits of an integer, as an unsigned one.
    pub(super) fn bits(&self, low: u32, count: u32) -> Scalar {
        Scalar { value: self.value.bits(low, count), unset: self.unset.bits(low, count) }
    }

    /// This unsigned integer of `low` bits, with `high` above them.
    pub(super) fn below(&self, low: u32, high: &Scalar) -> Scalar {
        let join = |first: &Term, then: &Term| first.bit_or(&then.shl(&Term::Int(low.into())));
        Scalar { value: join(&self.value, &high.value), unset: join(&self.unset, &high.unset) }
    }
}
