//! Bytes that a scan copied from its caller's memory before it knew their types.
//!
//! A copy from missing memory asks for `unread(p, n, k)`, the `k`th such range of the path. A later
//! load from those bytes, wherever they went, asks for `read_as(T, p, k; v)`. So a pointer in a
//! copied struct is as good as one that was loaded directly, and bytes that nobody looks at cost
//! nothing.

use gillie_engine::{Resource, Term};
use triomphe::Arc;

use super::contents::{Contents, Ground, Unread};
use super::offsets::distance;
use super::scalar::{Stored, width};
use super::signatures::Predicate;

/// What loads have learnt of unread ranges. It is knowledge, and nobody's property.
#[derive(Clone, Default)]
pub(super) struct Revealed {
    ranges: i64,
    values: Arc<Vec<RevealedValue>>,
}

#[derive(Clone)]
pub(super) struct RevealedValue {
    serial: i64,
    offset: Term,
    /// The offset's symbolic part, which is all that most lookups need to compare.
    base: Term,
    pub ty: Stored,
    pub value: Term,
}

impl Revealed {
    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        self.values
            .iter()
            .flat_map(|it| [Term::Int(it.serial), it.offset.clone(), it.value.clone()])
    }

    /// The resource for a range that is about to be copied.
    pub(super) fn request(&self, pointer: Term, length: Term) -> Resource {
        Predicate::Unread.resource(vec![pointer, length, Term::Int(self.ranges)], vec![])
    }

    pub(super) fn contents(&mut self, pointer: Term, serial: i64) -> Contents {
        self.ranges = self.ranges.max(serial.saturating_add(1));
        Contents::of(Ground::Unread(Arc::new(Unread { pointer, serial })))
    }

    pub(super) fn learn(&mut self, serial: i64, offset: Term, ty: Stored, value: Term) {
        let base = offset.split_constant().0;
        Arc::make_mut(&mut self.values).push(RevealedValue { serial, offset, base, ty, value });
    }

    /// The values that plainly overlap a range, each with how far into it the range starts.
    pub(super) fn overlapping(
        &self,
        serial: i64,
        offset: &Term,
        length: i64,
    ) -> Vec<(&RevealedValue, i64)> {
        let base = offset.split_constant().0;
        let of_range = self.values.iter().filter(|it| it.serial == serial && it.base == base);
        let placed = of_range.filter_map(|known| Some((known, distance(&known.offset, offset)?)));
        placed.filter(|(known, skip)| -length < *skip && *skip < width(known.ty)).collect()
    }

    pub(super) fn value(&self, serial: i64, offset: &Term, ty: Stored) -> Option<Term> {
        let found = self.overlapping(serial, offset, 1).into_iter();
        found
            .filter(|(known, skip)| known.ty == ty && *skip == 0)
            .map(|(known, _)| known.value.clone())
            .next()
    }
}
