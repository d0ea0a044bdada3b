//! How a function is called in GIL. A call and a definition may disagree, as C lets them.

use gillie_gil::{self as gil, Domain};

use crate::types::Type;

/// What is passed or returned in one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Void,
    Scalar(gil::Type),
    /// Passed by its address.
    Aggregate,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub result: Slot,
    pub parameters: Vec<Slot>,
    pub variadic: bool,
}

impl Slot {
    pub fn of(ty: Type) -> Slot {
        match ty.values() {
            Some(values) => Slot::Scalar(values),
            None if ty.is_void() => Slot::Void,
            None => Slot::Aggregate,
        }
    }

    /// Whether every value of this slot is, as it stands, a value of the other.
    pub fn fits(self, other: Slot) -> bool {
        match (self, other) {
            (Slot::Scalar(gil::Type::Machine(ours)), Slot::Scalar(gil::Type::Machine(theirs))) => {
                ours == theirs || (ours.bits < theirs.bits && (theirs.signed || !ours.signed))
            }
            _ => self == other,
        }
    }

    pub fn as_parameter(self) -> Domain {
        Domain::Of(if let Slot::Scalar(values) = self { values } else { gil::Type::Pointer })
    }

    pub fn as_result(self) -> Domain {
        Domain::Of(if let Slot::Scalar(values) = self { values } else { gil::Type::Null })
    }
}

impl Shape {
    /// Whether a declaration of this shape can be meant for the other function: they have pointers in
    /// the same places.
    pub fn resembles(&self, function: &Shape) -> bool {
        let is_pointer = |slot: &Slot| *slot == Slot::Scalar(gil::Type::Pointer);
        let (ours, theirs) = (self.parameters.iter(), function.parameters.iter());
        ours.map(is_pointer).eq(theirs.map(is_pointer))
            && (self.result == Slot::Void
                || is_pointer(&self.result) == is_pointer(&function.result))
    }

    /// Whether a call of this shape can go straight to a definition of the other.
    pub fn fits(&self, definition: &Shape) -> bool {
        let ignores_result = self.result == Slot::Void && definition.result != Slot::Aggregate;
        let mut pairs = self.parameters.iter().zip(&definition.parameters);
        (self.variadic, self.parameters.len()) == (definition.variadic, definition.parameters.len())
            && pairs.all(|(argument, parameter)| argument.fits(*parameter))
            && (ignores_result || definition.result.fits(self.result))
    }
}
