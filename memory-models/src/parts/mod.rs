//! Small kinds of ownership, from which a memory model is composed.
//!
//! A [`Part`] is a partial commutative monoid, as in Soteria's `sym_states`: it describes what one
//! owner has of one location, and says when two such descriptions can hold together. [`Exclusive`]
//! is a value with one owner. [`Freeable`] lets any part be traded for the knowledge that it was
//! freed. A [`Map`] puts a part at each of many symbolic keys, and [`keep_apart`] gives the facts
//! that follow from owning two of them.

mod map;

use gillie_engine::{Context, Step, Term};
use gillie_gil::Span;

pub use map::Map;

/// What one owner has of one location. `Default` owns nothing.
pub trait Part: Default {
    /// The condition under which two owners can have these of the same location.
    fn is_compatible(&self, other: &Self) -> Term;
}

/// A value that at most one owner has.
#[derive(Clone, PartialEq)]
pub struct Exclusive<V>(pub Option<V>);

impl<V> Default for Exclusive<V> {
    fn default() -> Self {
        Exclusive(None)
    }
}

impl<V> Part for Exclusive<V> {
    fn is_compatible(&self, other: &Self) -> Term {
        Term::Bool(self.0.is_none() || other.0.is_none())
    }
}

/// A part, or else the sole ownership of a location that was freed.
#[derive(Clone, PartialEq)]
pub enum Freeable<P> {
    Live(P),
    /// With where that happened.
    Freed(Span),
}

impl<P: Default> Default for Freeable<P> {
    fn default() -> Self {
        Freeable::Live(P::default())
    }
}

impl<P> Freeable<P> {
    pub fn live(&self) -> Option<&P> {
        if let Freeable::Live(part) = self { Some(part) } else { None }
    }

    pub fn freed(&self) -> Option<Span> {
        if let Freeable::Freed(place) = self { Some(*place) } else { None }
    }
}

impl<P: Part + PartialEq> Part for Freeable<P> {
    fn is_compatible(&self, other: &Self) -> Term {
        match (self, other) {
            (Freeable::Live(own), Freeable::Live(other)) => own.is_compatible(other),
            (Freeable::Live(part), _) | (_, Freeable::Live(part)) => {
                Term::Bool(*part == P::default())
            }
            (Freeable::Freed(_), Freeable::Freed(_)) => Term::Bool(false),
        }
    }
}

/// Assumes what follows from owning `new` at `key`, beside `rivals` at theirs: where two keys are
/// equal, their parts are compatible.
pub fn keep_apart<'r, P: Part + 'r>(
    cx: &mut Context,
    key: &Term,
    new: &P,
    rivals: impl IntoIterator<Item = (&'r Term, &'r P)>,
) -> Step<()> {
    for (other, rival) in rivals {
        let same = cx.simplify(&key.equals(other));
        if same != Term::Bool(false) {
            cx.assume(&same.not().or(&rival.is_compatible(new)))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_owns_nothing_goes_with_an_owner_or_with_a_freed_location() {
        let parts =
            [Freeable::default(), Freeable::Live(Exclusive(Some(1))), Freeable::Freed(Span::NONE)];
        for (first, one) in parts.iter().enumerate() {
            for (second, other) in parts.iter().enumerate() {
                assert_eq!(one.is_compatible(other), Term::Bool(first == 0 || second == 0));
            }
        }
    }
}
