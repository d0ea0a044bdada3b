//! The stores that an initialiser comes to, in order. A later one overwrites an earlier.

use gillie_gil::Span;
use rustc_hash::FxHashMap;

use super::{Checked, error};
use crate::typed::{Entry, Piece};
use crate::types::{Bits, Record, Type};

const MOST_ENTRIES: u64 = 1 << 23;
/// A longer range of constants is stored once and copied.
const LONGEST_WRITTEN_RANGE: u64 = 64;

/// A part of the object being initialised.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub ty: Type<'a>,
    pub offset: u64,
    pub bits: Option<Bits>,
}

/// The elements of `[first ... last]` before the last.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub count: u64,
    pub stride: u64,
}

/// How far the stores had come before some element.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    entries: usize,
    values: u64,
    end: u64,
}

#[derive(Default)]
pub(super) struct Stores<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The end of the furthest entry.
    pub end: u64,
    /// How many bytes from the start have all been stored.
    pub covered: u64,
    /// How many entries there would be with every range written out.
    values: u64,
    /// For each union, by its offset and type, the member that a designator chose last.
    chosen: FxHashMap<(u64, *const Record<'a>), u64>,
}

impl<'a> Stores<'a> {
    pub fn mark(&self) -> Mark {
        Mark { entries: self.entries.len(), values: self.values, end: self.end }
    }

    pub fn push(&mut self, entry: Entry<'a>) {
        let size = entry
            .bits
            .map_or(entry.piece.size(), |bits| u64::from(bits.start + bits.width).div_ceil(8));
        let is_whole = entry.bits.is_none() && !matches!(entry.piece, Piece::Copies { .. });
        if entry.offset == self.covered && is_whole {
            self.covered += size;
        }
        self.end = self.end.max(entry.offset + size);
        self.values += 1;
        self.entries.push(entry);
    }

    /// Undoes earlier entries for a part that is being initialised anew.
    pub fn clear(&mut self, part: Part<'a>, span: Span) {
        if part.offset < self.end && part.ty.is_aggregate() {
            let piece = Piece::Zeros(part.ty.size().unwrap_or(0));
            self.push(Entry { offset: part.offset, bits: None, piece, span });
        }
    }

    /// Notes that a designator names this member. A union forgets any other.
    pub fn choose(&mut self, whole: Part<'a>, member: u64, span: Span) {
        if let Some(union) = whole.ty.record().filter(|record| record.is_union)
            && self.chosen.insert((whole.offset, union), member).unwrap_or(0) != member
        {
            self.clear(whole, span);
        }
    }

    /// Gives the rest of a range the entries since `mark`. `element` is the offset of its last
    /// element, if those entries set the whole of it.
    pub fn repeat(
        &mut self,
        mark: Mark,
        range: Range,
        element: Option<u64>,
        span: Span,
    ) -> Checked<()> {
        let Range { count, stride } = range;
        let last = &self.entries[mark.entries..];
        let constant = |entry: &Entry| match entry.piece {
            Piece::Value(value) => value.constant(),
            _ => Some(1),
        };
        if count == 0 || mark.entries == 0 && last.iter().all(|entry| constant(entry) == Some(0)) {
            return Ok(());
        }
        let values = count.saturating_mul(self.values - mark.values).saturating_add(self.values);
        if values > MOST_ENTRIES {
            let message =
                format!("this initialiser has more than {MOST_ENTRIES} values, which is the limit");
            return error(span, message);
        }
        let is_plain =
            count <= LONGEST_WRITTEN_RANGE && last.iter().all(|it| constant(it).is_some());
        match element.map(|element| element - count * stride) {
            Some(offset) if !is_plain || offset < mark.end => self.push(Entry {
                offset,
                bits: None,
                piece: Piece::Copies { count, stride },
                span,
            }),
            _ => {
                let last = self.entries.split_off(mark.entries);
                for back in (0..=count).rev().filter(|_| !last.is_empty()) {
                    let moved = |entry: &Entry<'a>| Entry {
                        offset: entry.offset - back * stride,
                        ..*entry
                    };
                    last.iter().for_each(|entry| self.push(moved(entry)));
                }
            }
        }
        self.values = values;
        Ok(())
    }
}
