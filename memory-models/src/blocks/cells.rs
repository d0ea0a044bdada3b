//! Sorted, disjoint ranges of bytes at known positions.

use gillie_engine::Term;
use smallvec::SmallVec;
use triomphe::Arc;

use super::contents::View;
use super::scalar::Stored;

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
        ty: Stored,
        skip: u8,
        value: Term,
    },
    /// One byte over and over, which may be uninitialised.
    Fill(Term),
    View(Arc<View>),
}

impl Cell {
    fn is_same(&self, other: &Cell) -> bool {
        (self.start, self.end) == (other.start, other.end)
            && match (&self.holds, &other.holds) {
                (
                    Holds::Value { ty, skip, value },
                    Holds::Value { ty: its_type, skip: its_skip, value: its_value },
                ) => (ty, skip, value) == (its_type, its_skip, its_value),
                (Holds::Fill(ours), Holds::Fill(theirs)) => ours == theirs,
                (Holds::View(ours), Holds::View(theirs)) => Arc::ptr_eq(ours, theirs),
                _ => false,
            }
    }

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

/// A persistent B-tree. The cells of a small struct lie inside its block, which saves an allocation
/// and a cache miss. Only the root may be empty.
#[derive(Clone)]
pub(super) enum Cells {
    Leaf(SmallVec<[Cell; 4]>),
    /// Each child with the start of its first cell.
    Branch(Vec<(i64, Arc<Cells>)>),
}

const FAN: usize = 32;

/// The last child that starts at or before a position, or else the first.
#[inline]
fn child_at(children: &[(i64, Arc<Cells>)], position: i64) -> usize {
    children.partition_point(|(first, _)| *first <= position).saturating_sub(1)
}

/// The positions that a child covers, if its parent knows.
#[inline]
fn span_of(children: &[(i64, Arc<Cells>)], index: usize) -> Option<(i64, i64)> {
    Some((children[index].0, children.get(index + 1)?.0))
}

/// The last item that starts at or before a position. It begins where the item would be if all were
/// of one size, as in an array they are, and so touches fewer cache lines than a binary search.
#[inline(always)]
fn last_up_to<T>(
    items: &[T],
    start: impl Fn(&T) -> i64,
    position: i64,
    span: Option<(i64, i64)>,
) -> Option<usize> {
    let last = items.len().checked_sub(1)?;
    let ((low, high), steps) = span
        .map_or_else(|| ((start(&items[0]), start(&items[last])), last), |span| (span, last + 1));
    let share = position.wrapping_sub(low) as f32 * steps as f32 / high.wrapping_sub(low) as f32;
    let mut index = (share as u32 as usize).min(last);
    while position < start(&items[index]) {
        index = index.checked_sub(1)?;
    }
    while index < last && start(&items[index + 1]) <= position {
        index += 1;
    }
    Some(index)
}

/// Where to split a full node after an insertion. Filling an array in order leaves full nodes.
fn split_point(inserted: usize) -> usize {
    if inserted == FAN { FAN } else { FAN / 2 }
}

impl Cells {
    pub(super) const NONE: Cells = Cells::Leaf(SmallVec::new_const());

    fn first(&self) -> Option<i64> {
        match self {
            Cells::Leaf(cells) => cells.first().map(|cell| cell.start),
            Cells::Branch(children) => children.first().map(|(first, _)| *first),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.first().is_none()
    }

    /// The last cell that overlaps a range.
    #[inline(always)]
    pub(super) fn last_in(&self, start: i64, end: i64) -> Option<&Cell> {
        let last = match self {
            Cells::Leaf(cells) if !cells.spilled() => cells.iter().rfind(|cell| cell.start < end),
            _ => self.last_from(end - 1),
        };
        last.filter(|cell| start < cell.end)
    }

    /// The last cell that starts at or before a position.
    fn last_from(&self, position: i64) -> Option<&Cell> {
        let (mut node, mut span) = (self, None);
        loop {
            match node {
                Cells::Branch(children) => {
                    let index = last_up_to(children, |child| child.0, position, span)?;
                    (node, span) = (&children[index].1, span_of(children, index));
                }
                Cells::Leaf(cells) => {
                    return cells.get(last_up_to(cells, |cell| cell.start, position, span)?);
                }
            }
        }
    }

    /// What the cell with just this range holds, shared with no clone.
    #[inline]
    fn holds_mut(&mut self, start: i64, end: i64) -> Option<&mut Holds> {
        let (mut node, mut span) = (self, None);
        loop {
            match node {
                Cells::Branch(children) => {
                    let index = last_up_to(children, |child| child.0, start, span)?;
                    span = span_of(children, index);
                    node = Arc::make_mut(&mut children[index].1);
                }
                Cells::Leaf(cells) => {
                    let index = last_up_to(cells, |cell| cell.start, start, span)?;
                    let cell = &mut cells[index];
                    return ((cell.start, cell.end) == (start, end)).then_some(&mut cell.holds);
                }
            }
        }
    }

    /// The cells that overlap a range, in order and not clipped.
    pub(super) fn within(&self, start: i64, end: i64) -> SmallVec<[&Cell; 8]> {
        let mut found = SmallVec::new();
        if start < end {
            self.gather(start, end, &mut found);
        }
        found
    }

    fn gather<'a>(&'a self, start: i64, end: i64, found: &mut SmallVec<[&'a Cell; 8]>) {
        match self {
            Cells::Leaf(cells) => {
                let first = cells.partition_point(|cell| cell.end <= start);
                found.extend(cells[first..].iter().take_while(|cell| cell.start < end));
            }
            Cells::Branch(children) => {
                let touched = &children[child_at(children, start)..=child_at(children, end - 1)];
                touched.iter().for_each(|(_, child)| child.gather(start, end, found));
            }
        }
    }

    pub(super) fn all(&self) -> SmallVec<[&Cell; 8]> {
        self.within(i64::MIN, i64::MAX)
    }

    /// The cells that `other` does not have. Nodes that the two share cost nothing.
    pub(super) fn unlike(&self, other: &Cells) -> Vec<&Cell> {
        let mut found = SmallVec::new();
        self.gather_unshared(other, &mut found);
        let is_shared =
            |cell: &Cell| other.last_in(cell.start, cell.end).is_some_and(|it| it.is_same(cell));
        found.into_iter().filter(|cell| !is_shared(cell)).collect()
    }

    fn gather_unshared<'a>(&'a self, other: &Cells, found: &mut SmallVec<[&'a Cell; 8]>) {
        let (Cells::Branch(ours), Cells::Branch(theirs)) = (self, other) else {
            return self.gather(i64::MIN, i64::MAX, found);
        };
        for (first, child) in ours {
            let counterpart = &theirs[child_at(theirs, *first)].1;
            if !Arc::ptr_eq(child, counterpart) {
                child.gather_unshared(counterpart, found);
            }
        }
    }

    /// Puts a cell in place of whatever its range held.
    #[inline(always)]
    pub(super) fn write(&mut self, cell: Cell) {
        match self.holds_mut(cell.start, cell.end) {
            Some(holds) => *holds = cell.holds,
            None => {
                self.erase(cell.start, cell.end);
                self.put(cell);
            }
        }
    }

    pub(super) fn erase(&mut self, start: i64, end: i64) {
        let Some(last) = self.last_in(start, end) else { return };
        let after = (end < last.end).then(|| last.clipped(end, last.end));
        let first = self.last_in(start, start + 1).filter(|first| first.start < start);
        let before = first.map(|first| first.clipped(first.start, start));
        self.remove(start, end);
        while let Cells::Branch(children) = self
            && children.len() <= 1
        {
            *self = children.pop().map_or(Cells::NONE, |(_, only)| Arc::unwrap_or_clone(only));
        }
        before.into_iter().chain(after).for_each(|cell| self.put(cell));
    }

    /// Drops the cells that overlap a range, and the nodes that this empties.
    fn remove(&mut self, start: i64, end: i64) {
        match self {
            Cells::Leaf(cells) => cells.retain(|cell| cell.end <= start || end <= cell.start),
            Cells::Branch(children) => {
                let (low, high) = (child_at(children, start), child_at(children, end - 1));
                children.drain(high.min(low + 1)..high);
                for (first, child) in &mut children[low..=high.min(low + 1)] {
                    Arc::make_mut(child).remove(start, end);
                    *first = child.first().unwrap_or(*first);
                }
                children.retain(|(_, child)| !child.is_empty());
            }
        }
    }

    /// Adds a cell that overlaps none, or only one with the same range.
    #[inline]
    pub(super) fn put(&mut self, cell: Cell) {
        if let Some(right) = self.insert(cell) {
            let halves = [std::mem::replace(self, Cells::NONE).into_child(), right];
            *self = Cells::Branch(halves.into());
        }
    }

    fn into_child(self) -> (i64, Arc<Cells>) {
        (self.first().unwrap_or_default(), Arc::new(self))
    }

    /// Gives what was split off the end of this node, if it grew too large.
    fn insert(&mut self, cell: Cell) -> Option<(i64, Arc<Cells>)> {
        match self {
            Cells::Leaf(cells) => {
                let index = cells.partition_point(|old| old.start < cell.start);
                let has_room = cells.len() < FAN;
                match cells.get_mut(index).filter(|old| old.start == cell.start) {
                    Some(old) => *old = cell,
                    None if has_room => cells.insert(index, cell),
                    None => {
                        let kept = split_point(index);
                        let mut right: SmallVec<_> = cells.drain(kept..).collect();
                        match index.checked_sub(kept) {
                            Some(index) => right.insert(index, cell),
                            None => cells.insert(index, cell),
                        }
                        return Some(Cells::Leaf(right).into_child());
                    }
                }
                None
            }
            Cells::Branch(children) => {
                let index = child_at(children, cell.start);
                let (first, child) = &mut children[index];
                *first = cell.start.min(*first);
                let split_off = Arc::make_mut(child).insert(cell)?;
                children.insert(index + 1, split_off);
                (children.len() > FAN)
                    .then(|| Cells::Branch(children.split_off(split_point(index + 1))).into_child())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: i64 = 6000;

    fn byte_at(cells: &Cells, at: i64) -> Option<Term> {
        match &cells.last_in(at, at + 1)?.holds {
            Holds::Fill(byte) => Some(byte.clone()),
            _ => None,
        }
    }

    #[test]
    fn cells_agree_with_an_array_and_clones_keep_what_they_had() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut cells, mut array) = (Cells::NONE, vec![None; SIZE as usize]);
        let mut snapshots = Vec::new();
        for step in 0..30_000 {
            let start = if step < SIZE / 2 { 2 * step } else { random.i64(0..SIZE) };
            let longest = if step % 2500 == 2499 { SIZE } else { 3 };
            let end = SIZE.min(start + random.i64(1..=longest));
            let byte = (random.u8(..8) > 0).then_some(Term::Int(step));
            match &byte {
                Some(byte) => cells.write(Cell { start, end, holds: Holds::Fill(byte.clone()) }),
                None => cells.erase(start, end),
            }
            array[start as usize..end as usize].fill(byte);
            if step % 1250 == 0 {
                snapshots.push((cells.clone(), array.clone()));
            }
        }
        for (cells, array) in snapshots {
            assert!((0..SIZE).map(|at| byte_at(&cells, at)).eq(array.iter().cloned()));
            let covered: i64 = cells.all().iter().map(|cell| cell.end - cell.start).sum();
            assert_eq!(covered as usize, array.iter().flatten().count());
        }
        cells.erase(0, SIZE);
        assert!(matches!(cells, Cells::Leaf(cells) if cells.is_empty()));
    }
}
