//! What a memory owns of one block of cells.

use std::collections::BTreeMap;

use gillie_engine::Term;
use gillie_gil::Span;

use crate::parts::{Exclusive, Freeable};

/// An offset as a symbolic part and a constant. Two with the same symbolic part are equal only if
/// they are the same, so most look-ups need no solver.
#[derive(Clone, PartialEq)]
pub(super) struct Offset {
    base: Term,
    constant: i64,
}

impl Offset {
    pub(super) fn of(offset: &Term) -> Offset {
        let (base, constant) = offset.split_constant();
        match i64::try_from(constant).ok() {
            Some(constant) => Offset { base, constant },
            None => Offset { base: offset.clone(), constant: 0 },
        }
    }

    pub(super) fn term(&self) -> Term {
        self.base.add(&Term::Int(self.constant))
    }
}

/// A cell's value, or `None` for one that was taken out of [`Block::filled`].
pub(super) type Cell = Option<Term>;

#[derive(Clone, Default)]
pub(super) struct Block {
    /// The owned cells are all at different offsets.
    cells: BTreeMap<Term, imbl::OrdMap<i64, Cell>>,
    /// Every cell below this count that has no entry is owned and holds null.
    pub(super) filled: Option<Term>,
    /// Its size, which is the right to free it.
    pub(super) header: Freeable<Exclusive<Term>>,
    /// Where it was allocated, if that was on this path.
    pub(super) site: Option<Span>,
    /// Unknown code may hold a pointer to it.
    pub(super) kept: bool,
}

pub(super) fn below(offset: &Term, count: &Term) -> Term {
    Term::Int(0).less_equal(offset).and(&offset.less(count))
}

impl Block {
    pub(super) fn bound(&self) -> Option<&Term> {
        self.header.live()?.0.as_ref()
    }

    pub(super) fn entry(&self, offset: &Offset) -> Option<&Cell> {
        self.cells.get(&offset.base)?.get(&offset.constant)
    }

    pub(super) fn set(&mut self, offset: &Offset, entry: Cell) {
        let run = self.cells.entry(offset.base.clone()).or_default();
        if entry.is_some() || self.filled.is_some() {
            run.insert(offset.constant, entry);
        } else if run.remove(&offset.constant).is_some() && run.is_empty() {
            self.cells.remove(&offset.base);
        }
    }

    /// Files each entry under another term for its offset.
    pub(super) fn rename_offsets(&mut self, mut rename: impl FnMut(&Term) -> Term) {
        for (base, run) in std::mem::take(&mut self.cells) {
            let base = rename(&base);
            for (constant, entry) in run {
                self.set(&Offset::of(&base.add(&Term::Int(constant))), entry);
            }
        }
    }

    pub(super) fn forget_cells(&mut self) {
        self.cells.clear();
        self.filled = None;
    }

    /// The entries, less those that have the symbolic part of `unlike`.
    pub(super) fn entries<'a>(
        &'a self,
        unlike: Option<&'a Offset>,
    ) -> impl Iterator<Item = (Offset, &'a Cell)> {
        let runs = self
            .cells
            .iter()
            .filter(move |(base, _)| unlike.is_none_or(|offset| offset.base != **base));
        runs.flat_map(|(base, run)| {
            run.iter().map(|(constant, entry)| {
                (Offset { base: base.clone(), constant: *constant }, entry)
            })
        })
    }

    /// The owned cells that have an entry.
    pub(super) fn values(&self) -> impl Iterator<Item = (Offset, &Term)> {
        self.entries(None).filter_map(|(offset, entry)| Some((offset, entry.as_ref()?)))
    }

    /// The condition for the cell at `offset` to be one of [`Block::filled`].
    pub(super) fn is_untouched(&self, offset: &Offset) -> Term {
        let Some(count) = self.filled.as_ref().filter(|_| self.entry(offset).is_none()) else {
            return Term::Bool(false);
        };
        let wanted = offset.term();
        let others =
            self.entries(Some(offset)).map(|(other, _)| other.term().equals(&wanted).not());
        Term::all(others.chain([below(&wanted, count)]))
    }

    /// The untouched cells, if there are few enough to list and it is plain which they are.
    pub(super) fn untouched(&self) -> Option<Vec<Offset>> {
        const MOST: i128 = 4096;
        let Some(count) = &self.filled else { return Some(Vec::new()) };
        let count = count.as_i128().filter(|count| *count <= MOST)?;
        self.cells.keys().all(Term::is_concrete).then(|| {
            let offsets = (0..count).map(|offset| Offset::of(&Term::int(offset)));
            offsets.filter(|offset| self.entry(offset).is_none()).collect()
        })
    }

    /// Whether it was allocated here and no cell has been taken out of it since.
    pub(super) fn is_whole(&self) -> bool {
        self.filled.is_some() && self.entries(None).all(|(_, entry)| entry.is_some())
    }

    /// Whether it owns a cell or its bound.
    pub(super) fn is_live(&self) -> bool {
        self.bound().is_some()
            || self.values().next().is_some()
            || self.untouched().is_none_or(|cells| !cells.is_empty())
    }

    /// The condition for every owned cell to lie below `count`.
    pub(super) fn fits_in(&self, count: &Term) -> Term {
        let listed = self.values().map(|(offset, _)| below(&offset.term(), count));
        // The last untouched cell is the last of all, or lies just before an entry.
        let ends = self.filled.iter().flat_map(|end| {
            self.entries(None).map(|(offset, _)| offset.term()).chain([end.clone()])
        });
        let last = ends.map(|end| Offset::of(&end.sub(&Term::Int(1))));
        Term::all(
            listed
                .chain(last.map(|last| self.is_untouched(&last).implies(&last.term().less(count)))),
        )
    }
}
