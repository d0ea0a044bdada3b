//! Integers, floats and pointers as they lie in memory: little-endian, and set bit by bit.

use gillie_engine::Term;
use gillie_gil::{IntType, Type, Value};

use super::offsets::ZERO;

pub(super) const NULL: Term = Term::Pointer(0, 0);
pub(super) const BYTE: Stored = unsigned(1);
pub(super) const CHAR: Stored = Stored::integer(IntType::signed(8));

/// A type that memory can hold: a pointer, a float or an integer of whole bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stored {
    pub values: Type,
    integers: IntType,
}

impl Stored {
    /// A byte which, if it is drawn as an input, is 0 or 1.
    pub(super) const BOOL: Stored = Stored { values: Type::Machine(IntType::unsigned(1)), ..BYTE };

    /// `word` is the type of an address.
    #[inline]
    pub(super) fn new(values: Type, word: IntType) -> Option<Stored> {
        let integers = if values == Type::Pointer { word } else { values.machine()? };
        (integers.bits % 8 == 0 && integers.bits > 0).then_some(Stored { values, integers })
    }

    pub(super) const fn integer(integers: IntType) -> Stored {
        Stored { values: Type::Machine(integers), integers }
    }

    pub(super) const fn pointer(word: IntType) -> Stored {
        Stored { values: Type::Pointer, integers: word }
    }

    #[inline]
    pub(super) fn is_pointer(self) -> bool {
        self.values == Type::Pointer
    }

    /// `None` for a pointer.
    #[inline]
    pub(super) fn machine(self) -> Option<IntType> {
        (!self.is_pointer()).then_some(self.integers)
    }
}

/// The integers that the bytes of a type stand for.
#[inline]
pub(super) fn integers(ty: Stored) -> IntType {
    ty.integers
}

#[inline]
pub(super) fn width(ty: Stored) -> i64 {
    i64::from(ty.integers.bits / 8)
}

/// The unsigned type of 1 to 16 bytes.
pub(super) const fn unsigned(bytes: i64) -> Stored {
    Stored::integer(IntType::unsigned(8 * bytes as u8))
}

#[inline]
pub(super) fn zero(ty: Stored) -> Term {
    if ty.is_pointer() { NULL } else { ZERO }
}

/// The type as an argument of a core predicate.
pub(super) fn type_name(ty: Stored) -> Term {
    Term::from_value(&Value::Type(ty.values))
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

    pub(super) fn new(term: &Term, ty: Stored) -> Scalar {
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
