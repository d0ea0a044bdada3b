//! Sorted, disjoint ranges of bytes at known positions.

use gillie_engine::Term;
use gillie_gil::Type;
use imbl::OrdMap;
use smallvec::SmallVec;
use triomphe::Arc;

use super::contents::View;

#[derive(Clone)]
pub(super) struct Cell {
    pub start: i64,
    pub end: i64,
    pub holds: Holds,
}

#[derive(Clone)]
pub(super) enum Holds {
    /// The bytes of a value, but for its first `skip`. There may be fewer than are left.
    Value {
        ty: Type,
        skip: u8,
        value: Term,
    },
    /// One byte over and over, which may be uninitialised.
    Fill(Term),
    View(Arc<View>),
}

impl Cell {
    /// What it has from `start` to `end`, which must overlap it.
    pub(super) fn clipped(&self, start: i64, end: i64) -> Cell {
        let (start, end) = (start.max(self.start), end.min(self.end));
        let cut = start - self.start;
        let holds = match &self.holds {
            Holds::Value { ty, skip, value } => {
                Holds::Value { ty: *ty, skip: skip + cut as u8, value: value.clone() }
            }
            Holds::View(view) if cut != 0 => Holds::View(Arc::new(view.skipping(cut))),
            holds => holds.clone(),
        };
        Cell { start, end, holds }
    }
}

/// A short vector is quicker to search and to copy than a tree, and that of a small struct lies
/// inside its block, which saves an allocation and a cache miss.
#[derive(Clone)]
pub(super) enum Cells {
    Few(SmallVec<[Cell; 4]>),
    Many(OrdMap<i64, Cell>),
}

const FEW: usize = 64;

impl Cells {
    pub(super) const NONE: Cells = Cells::Few(SmallVec::new_const());

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Cells::Few(cells) => cells.is_empty(),
            Cells::Many(cells) => cells.is_empty(),
        }
    }

    /// The last cell that overlaps a range.
    #[inline]
    pub(super) fn last_in(&self, start: i64, end: i64) -> Option<&Cell> {
        let before_end = match self {
            Cells::Few(cells) => cells[..cells.partition_point(|cell| cell.start < end)].last(),
            Cells::Many(cells) => {
                let covering = cells.get(&start).filter(|cell| end <= cell.end);
                covering.or_else(|| cells.get_prev(&(end - 1)).map(|(_, cell)| cell))
            }
        };
        before_end.filter(|cell| start < cell.end)
    }

    /// The cells that overlap a range, in order and not clipped.
    pub(super) fn within(&self, start: i64, end: i64) -> SmallVec<[&Cell; 8]> {
        if end <= start {
            return SmallVec::new();
        }
        match self {
            Cells::Few(cells) => {
                let first = cells.partition_point(|cell| cell.end <= start);
                cells[first..].iter().take_while(|cell| cell.start < end).collect()
            }
            Cells::Many(cells) => {
                let first = self.last_in(start, start + 1).map_or(start, |cell| cell.start);
                cells.range(first..end).map(|(_, cell)| cell).collect()
            }
        }
    }

    pub(super) fn all(&self) -> SmallVec<[&Cell; 8]> {
        self.within(i64::MIN, i64::MAX)
    }

    /// Puts a cell in place of whatever its range held.
    #[inline]
    pub(super) fn write(&mut self, cell: Cell) {
        let old = match self {
            Cells::Few(cells) => {
                let index = cells.partition_point(|old| old.start < cell.start);
                cells.get_mut(index)
            }
            Cells::Many(cells) => cells.get_mut(&cell.start),
        };
        match old {
            Some(old) if (old.start, old.end) == (cell.start, cell.end) => old.holds = cell.holds,
            _ => {
                if self.last_in(cell.start, cell.end).is_some() {
                    self.erase(cell.start, cell.end);
                }
                self.put(cell);
            }
        }
    }

    pub(super) fn erase(&mut self, start: i64, end: i64) {
        let hit = self.within(start, end);
        let (Some(first), Some(last)) = (hit.first(), hit.last()) else { return };
        let before = (first.start < start).then(|| first.clipped(first.start, start));
        let after = (end < last.end).then(|| last.clipped(end, last.end));
        let starts: SmallVec<[i64; 8]> = hit.into_iter().map(|cell| cell.start).collect();
        match self {
            Cells::Few(cells) => cells.retain(|cell| cell.end <= start || end <= cell.start),
            Cells::Many(cells) => starts.iter().for_each(|start| drop(cells.remove(start))),
        }
        before.into_iter().chain(after).for_each(|cell| self.put(cell));
    }

    /// Adds a cell that overlaps none.
    #[inline]
    pub(super) fn put(&mut self, cell: Cell) {
        match self {
            Cells::Few(cells) if cells.len() < FEW => {
                cells.insert(cells.partition_point(|old| old.start < cell.start), cell);
            }
            Cells::Few(cells) => {
                *self = Cells::Many(
                    cells.drain(..).chain([cell]).map(|cell| (cell.start, cell)).collect(),
                );
            }
            Cells::Many(cells) => drop(cells.insert(cell.start, cell)),
        }
    }
}
