//! Bytes that a scan copied from its caller's memory before it knew their types.
//!
//! A copy from missing memory asks for `unread(p, n, k)`, the `k`th such range of the path. A later
//! load from those bytes, wherever they went, asks for `read_as(T, p, k; v)`. So a pointer in a
//! copied struct is as good as one that was loaded directly, and bytes that nobody looks at cost
//! nothing.

use gillie_engine::{Resource, Step, Term, sentence};
use gillie_gil::{Domain, Type};
use triomphe::Arc;

use super::contents::{Contents, Ground, Unread};
use super::offsets::distance;
use super::predicates::Predicate;
use super::read::Reader;
use super::scalar::{BYTE, Scalar, type_name, width};

/// What loads have learnt of unread ranges. It is knowledge, and nobody's property.
#[derive(Clone, Default)]
pub(super) struct Revealed {
    ranges: i64,
    values: Arc<Vec<RevealedValue>>,
}

#[derive(Clone)]
struct RevealedValue {
    serial: i64,
    offset: Term,
    ty: Type,
    value: Term,
}

impl Revealed {
    /// The resource for a range that is about to be copied.
    pub(super) fn request(&self, pointer: Term, length: Term) -> Resource {
        Predicate::Unread.resource(vec![pointer, length, Term::Int(self.ranges)], vec![])
    }

    pub(super) fn contents(&mut self, pointer: Term, serial: i64) -> Contents {
        self.ranges = self.ranges.max(serial.saturating_add(1));
        Contents::of(Ground::Unread(Arc::new(Unread { pointer, serial })))
    }

    pub(super) fn learn(&mut self, serial: i64, offset: Term, ty: Type, value: Term) {
        Arc::make_mut(&mut self.values).push(RevealedValue { serial, offset, ty, value });
    }

    /// The values that plainly overlap a range, each with how far into it the range starts.
    fn overlapping(&self, serial: i64, offset: &Term, length: i64) -> Vec<(&RevealedValue, i64)> {
        let of_range = self.values.iter().filter(|known| known.serial == serial);
        let placed = of_range.filter_map(|known| Some((known, distance(&known.offset, offset)?)));
        placed.filter(|(known, skip)| -length < *skip && *skip < width(known.ty)).collect()
    }

    pub(super) fn value(&self, serial: i64, offset: &Term, ty: Type) -> Option<Term> {
        let found = self.overlapping(serial, offset, 1).into_iter();
        found
            .filter(|(known, skip)| known.ty == ty && *skip == 0)
            .map(|(known, _)| known.value.clone())
            .next()
    }
}

impl Reader<'_> {
    pub(super) fn read_unread(&mut self, unread: &Unread, ty: Type, at: &Term) -> Step<Scalar> {
        let pointer = unread.pointer.pointer_add(at);
        let known = self.revealed.overlapping(unread.serial, &pointer.offset(), width(ty));
        match known.iter().find(|(known, skip)| *skip >= 0 && skip + width(ty) <= width(known.ty)) {
            Some((known, skip)) => {
                self.extract(Scalar::set(known.value.clone()), known.ty, *skip, ty)
            }
            None if known.is_empty() => {
                let access = sentence!["this reads what was copied from ", &pointer];
                let ins = vec![type_name(ty), pointer, Term::Int(unread.serial)];
                let fix = Predicate::ReadAs.resource(ins, vec![self.cx.fresh(Domain::Of(ty))]);
                self.cx.miss(access, vec![fix])
            }
            None => self.byte_by_byte(ty, at, |reader, at| reader.read_unread(unread, BYTE, at)),
        }
    }
}
