//! One memory that stands for two, which have the same blocks and differ in what those hold.
//!
//! Where both have a value at a known position, it becomes a choice. Every other write that only
//! one of them made becomes a layer that shows where that one's guard holds.

use gillie_engine::{Term, join_values};
use triomphe::Arc;

use super::Blocks;
use super::block::{Block, State};
use super::cells::{Cell, Holds};
use super::contents::{Contents, Ground, Layer, View};
use super::scalar::width;

/// How many layers each side may have of its own, and how many its cells may become.
const MOST_LAYERS: usize = 16;
/// How many cells of one block may differ.
const MOST_CELLS: usize = 1024;

impl Blocks {
    /// Whether it holds nothing but blocks and their addresses, as a whole program's does.
    pub(super) fn has_only_blocks(&self) -> bool {
        // A new field does not compile until it is known here, and to joins and outlines.
        let Blocks {
            table,
            handles,
            strings,
            addresses: _,
            revealed: _,
            drawn: _,
            prefixes: _,
            calls: _,
            dead_blocks: _,
            has_heap: _,
        } = self;
        table.foreign.is_empty() && handles.is_empty() && strings.is_empty()
    }

    pub(super) fn joined(&self, other: &Blocks, guard: &Term) -> Option<Blocks> {
        let (ours, theirs) = (&self.table.numbered, &other.table.numbered);
        if self.has_heap != other.has_heap
            || self.addresses != other.addresses
            || self.calls != other.calls
            || !self.drawn.is_like(&other.drawn)
            || self.prefixes.len() != other.prefixes.len()
            || !(self.has_only_blocks() && other.has_only_blocks())
        {
            return None;
        }
        let mut changed = Vec::new();
        ours.for_each_changed(theirs, &mut |number, _| changed.push(number));
        theirs.for_each_changed(ours, &mut |number, _| changed.push(number));
        changed.sort_unstable();
        changed.dedup();
        let mut joined = self.clone();
        for number in changed {
            let block = join_blocks(ours.get(number)?, theirs.get(number)?, guard)?;
            *joined.table.numbered.slot(number) = Some(Arc::new(block));
        }
        Some(joined)
    }
}

/// Whether two states of a block differ at most in what they hold.
pub(super) fn has_same_header(ours: &Block, theirs: &Block) -> bool {
    let header = |block: &Block| {
        let birth = block.birth.as_ref().map(|birth| (birth.site, birth.alignment));
        let state = (block.is_dead(), block.state == State::Constant);
        (
            birth,
            state,
            block.storage,
            block.may_free,
            block.escaped,
            block.hidden,
            block.parts.len(),
        )
    };
    header(ours) == header(theirs) && ours.size == theirs.size
}

fn join_blocks(ours: &Block, theirs: &Block, guard: &Term) -> Option<Block> {
    if !has_same_header(ours, theirs) {
        return None;
    }
    let mut joined = ours.clone();
    for (part, other) in joined.parts.iter_mut().zip(&theirs.parts) {
        if (&part.start, &part.end, &part.origin) != (&other.start, &other.end, &other.origin) {
            return None;
        }
        part.contents = join_contents(&part.contents, &other.contents, guard)?;
    }
    Some(joined)
}

/// The contents, and then what lies under each of their newest layers.
fn history(contents: &Contents) -> Vec<&Contents> {
    let older = std::iter::successors(Some(contents), |contents| match &contents.ground {
        Ground::Layer(layer) => Some(&layer.under),
        _ => None,
    });
    older.take(MOST_LAYERS).collect()
}

pub(super) fn is_same_ground(ours: &Ground, theirs: &Ground) -> bool {
    match (ours, theirs) {
        (Ground::Layer(ours), Ground::Layer(theirs)) => Arc::ptr_eq(ours, theirs),
        (Ground::Arbitrary(ours), Ground::Arbitrary(theirs)) => Arc::ptr_eq(ours, theirs),
        (Ground::Array(ours), Ground::Array(theirs)) => Arc::ptr_eq(ours, theirs),
        _ => ours.byte().is_some() && ours.byte() == theirs.byte(),
    }
}

fn join_contents(ours: &Contents, theirs: &Contents, guard: &Term) -> Option<Contents> {
    let (ours, theirs) = (history(ours), history(theirs));
    let (our_own, their_own) = ours.iter().enumerate().find_map(|(index, ours)| {
        Some((index, theirs.iter().position(|it| is_same_ground(&ours.ground, &it.ground))?))
    })?;
    let mut joined = join_cells(ours[our_own].clone(), theirs[their_own].clone(), guard)?;
    for (own, guard) in [(&ours[..our_own], guard.clone()), (&theirs[..their_own], guard.not())] {
        for contents in own.iter().rev() {
            let Ground::Layer(layer) = &contents.ground else { return None };
            joined = with_layer(
                joined,
                &layer.start,
                &layer.length,
                layer.patch.clone(),
                guard.and(&layer.guard),
            );
            joined = with_cells(joined, &contents.cells.all(), &guard)?;
        }
    }
    Some(joined)
}

/// Joins two contents that have one ground.
fn join_cells(mut ours: Contents, mut theirs: Contents, guard: &Term) -> Option<Contents> {
    let mut choices = Vec::new();
    let differing = [ours.cells.unlike(&theirs.cells), theirs.cells.unlike(&ours.cells)].concat();
    if differing.len() > MOST_CELLS {
        return None;
    }
    for cell in differing {
        if let Holds::Value { ty, .. } = cell.holds
            && cell.end - cell.start == width(ty)
            && let (Some(first), Some(second)) =
                (ours.load(cell.start, ty), theirs.load(cell.start, ty))
        {
            choices.push((cell.start, ty, join_values(guard, &first, &second)?));
        }
    }
    for (at, ty, choice) in choices {
        ours.store(at, ty, choice.clone());
        theirs.store(at, ty, choice);
    }
    let (our_own, their_own) = (ours.cells.unlike(&theirs.cells), theirs.cells.unlike(&ours.cells));
    let mut shared = ours.clone();
    our_own.iter().for_each(|cell| shared.cells.erase(cell.start, cell.end));
    with_cells(with_cells(shared, &our_own, guard)?, &their_own, &guard.not())
}

fn with_cells(under: Contents, cells: &[&Cell], guard: &Term) -> Option<Contents> {
    let cover = |under, cell: &&Cell| {
        let (start, mut contents) = (Term::Int(cell.start), Contents::UNINITIALISED);
        contents.cells.put(Cell::clone(cell));
        let patch = View { contents, from: start.clone() };
        with_layer(under, &start, &Term::Int(cell.end - cell.start), patch, guard.clone())
    };
    (cells.len() <= MOST_LAYERS).then(|| cells.iter().fold(under, cover))
}

fn with_layer(under: Contents, start: &Term, length: &Term, patch: View, guard: Term) -> Contents {
    let layer = Layer { start: start.clone(), length: length.clone(), guard, patch, under };
    Contents::of(Ground::Layer(Arc::new(layer)))
}
