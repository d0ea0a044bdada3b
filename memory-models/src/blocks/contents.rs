//! What a run of bytes holds, at every position. It knows nothing of bounds or ownership.
//!
//! Writes at known positions are cells. Any other write becomes a layer over all that came before,
//! which a read sees through wherever the write did not land. No write asks the solver anything.

use gillie_engine::Term;
use triomphe::Arc;

use super::cells::{Cell, Cells, Holds};
use super::offsets::near;
use super::scalar::{self, Stored, width};

#[derive(Clone)]
pub(super) struct Contents {
    pub cells: Cells,
    /// What there is wherever there is no cell.
    pub ground: Ground,
}

#[derive(Clone)]
pub(super) enum Ground {
    Uninitialised,
    /// One byte over and over.
    Fill(Term),
    /// The elements of a list, from position 0.
    Array(Arc<Array>),
    /// Whatever was at a pointer when a scan first copied from it. See [`super::unread`].
    Unread(Arc<Unread>),
    /// Inputs. See [`super::arbitrary`].
    Arbitrary(Arc<Source>),
    Layer(Arc<Layer>),
}

pub(super) struct Array {
    pub element: Stored,
    pub values: Term,
}

/// One run of bytes that are inputs.
pub(super) struct Source {
    pub serial: i64,
    pub name: Term,
    /// A list of `[offset, size, name]`, for the parts that have names of their own.
    pub members: Term,
}

pub(super) struct Unread {
    pub pointer: Term,
    pub serial: i64,
}

/// Where `guard` holds, `length` bytes at `start` are those of `patch`. All else is of `under`.
pub(super) struct Layer {
    pub start: Term,
    pub length: Term,
    pub guard: Term,
    pub patch: View,
    pub under: Contents,
}

/// Other contents, from a position on.
#[derive(Clone)]
pub(super) struct View {
    pub contents: Contents,
    pub from: Term,
}

impl View {
    pub(super) fn skipping(&self, bytes: i64) -> View {
        View { contents: self.contents.clone(), from: self.from.add(&Term::Int(bytes)) }
    }
}

/// Runs a step of a recursion over contents, which nest as deeply as a program writes.
pub(super) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}

impl Drop for View {
    fn drop(&mut self) {
        deeper(|| self.contents = Contents::UNINITIALISED);
    }
}

impl Drop for Layer {
    fn drop(&mut self) {
        deeper(|| self.under = Contents::UNINITIALISED);
    }
}

impl Ground {
    /// The byte that it is everywhere, if it is one.
    pub(super) fn byte(&self) -> Option<&Term> {
        match self {
            Ground::Uninitialised => Some(&Term::Uninit),
            Ground::Fill(byte) => Some(byte),
            _ => None,
        }
    }
}

impl Contents {
    pub(super) const UNINITIALISED: Contents = Contents::of(Ground::Uninitialised);

    pub(super) const fn of(ground: Ground) -> Contents {
        Contents { cells: Cells::NONE, ground }
    }

    pub(super) fn filled(byte: Term) -> Contents {
        Contents::of(if byte == Term::Uninit { Ground::Uninitialised } else { Ground::Fill(byte) })
    }

    pub(super) fn holding(ty: Stored, value: Term) -> Contents {
        let mut contents = Contents::UNINITIALISED;
        contents.store(0, ty, value);
        contents
    }

    /// Whether it is cells and nothing else of note.
    pub(super) fn is_plain(&self) -> bool {
        self.ground.byte().is_some()
    }

    /// The value at a known position, where one cell or none settles it with no symbolic work.
    #[inline(always)]
    pub(super) fn load(&self, at: i64, ty: Stored) -> Option<Term> {
        let end = at + width(ty);
        let byte = match self.cells.last_in(at, end) {
            None => self.ground.byte()?,
            Some(cell) if at < cell.start || cell.end < end => return None,
            Some(Cell { start, holds, .. }) => match holds {
                Holds::Value { ty: held, value, .. } if *held == ty => return Some(value.clone()),
                Holds::Value { skip, value: Term::Int(number), .. } => {
                    let skipped = 8 * (i64::from(*skip) + at - start);
                    return Some(Term::Int(number >> skipped.min(63)).wrap(ty.machine()?));
                }
                Holds::Fill(byte) => byte,
                _ => return None,
            },
        };
        match byte {
            Term::Int(0) => Some(scalar::zero(ty)),
            Term::Uninit => Some(Term::Uninit),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, at: i64, ty: Stored, value: Term) {
        let holds = match value {
            Term::Uninit => Holds::Fill(value),
            _ => Holds::Value { ty, skip: 0, value },
        };
        self.cells.write(Cell { start: at, end: at + width(ty), holds });
    }

    /// Writes `length` bytes at `at`, which are those of `source` at `from`.
    pub(super) fn copy(&mut self, at: &Term, length: &Term, source: &Contents, from: &Term) {
        match (near(at), near(length)) {
            (_, Some(0)) => {}
            (Some(at), Some(length)) => {
                let cells = source.cut(from, length, self.ground.byte());
                self.paste(at, length, cells);
            }
            _ => self.cover(at, length, View { contents: source.clone(), from: from.clone() }),
        }
    }

    /// `length` bytes at `from`, as cells from position 0. Gaps among them stand for `omitted`.
    pub(super) fn cut(&self, from: &Term, length: i64, omitted: Option<&Term>) -> Vec<Cell> {
        let same_ground = omitted.is_some() && self.ground.byte() == omitted;
        let gap = |start: i64, end: i64| {
            let holds = self.ground.byte().cloned().map(Holds::Fill).unwrap_or_else(|| {
                let contents = Contents::of(self.ground.clone());
                Holds::View(Arc::new(View { contents, from: from.add(&Term::Int(start)) }))
            });
            (start < end && !same_ground).then_some(Cell { start, end, holds })
        };
        let Some(first) = near(from) else {
            if self.cells.is_empty() {
                return gap(0, length).into_iter().collect();
            }
            let view = View { contents: self.clone(), from: from.clone() };
            return vec![Cell { start: 0, end: length, holds: Holds::View(Arc::new(view)) }];
        };
        let (mut cells, mut done) = (Vec::new(), 0);
        for cell in self.cells.within(first, first + length) {
            let cell = cell.clipped(first, first + length);
            cells.extend(gap(done, cell.start - first));
            done = cell.end - first;
            cells.push(Cell { start: cell.start - first, end: done, holds: cell.holds });
        }
        cells.extend(gap(done, length));
        cells
    }

    /// Writes what [`Contents::cut`] gave.
    pub(super) fn paste(&mut self, at: i64, length: i64, cells: Vec<Cell>) {
        self.cells.erase(at, at + length);
        for cell in cells {
            self.cells.put(Cell { start: cell.start + at, end: cell.end + at, holds: cell.holds });
        }
    }

    fn cover(&mut self, start: &Term, length: &Term, patch: View) {
        let under = match &self.ground {
            Ground::Layer(top)
                if self.cells.is_empty() && top.start == *start && top.length == *length =>
            {
                top.under.clone()
            }
            _ => std::mem::replace(self, Contents::UNINITIALISED),
        };
        let layer = Layer {
            start: start.clone(),
            length: length.clone(),
            guard: Term::Bool(true),
            patch,
            under,
        };
        *self = Contents::of(Ground::Layer(Arc::new(layer)));
    }
}
