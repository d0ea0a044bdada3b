//! The parts of blocks that a loop writes at changing positions.
//!
//! A region is either a range that each round extends at one end, or a whole block that held only
//! numbers before. In both the general state has any numbers, all of them set.

use gillie_gil::Type;
use gillie_solver::{Path, Term};

use super::general::Changes;
use super::work::Work;
use crate::execution::State;
use crate::{Memory, Rewrite, Write};

/// How often another edge may be tried for one block.
const MOST_EDGES: u32 = 3;

pub(super) struct Region {
    pub(super) block: Term,
    element: Type,
    /// `None` for the whole block.
    range: Option<Range>,
    edges_tried: u32,
}

#[derive(PartialEq)]
struct Range {
    /// The offset up to which it reaches, in terms of the scalars' symbols.
    edge: Term,
    is_growing_down: bool,
}

impl Range {
    /// The range that has come up to a write. `next` are the scalars' numbers after the round.
    fn up_to(
        write: &Write,
        changes: &Changes,
        next: &[Term],
        path: &mut Path,
        work: &mut Work,
    ) -> Range {
        let start = write.at.offset();
        let is_growing_down = work.proves(path, &changes.at(next, &start).less(&start));
        Range {
            edge: if is_growing_down { start.add(&write.length) } else { start },
            is_growing_down,
        }
    }

    /// Whether the writes take it from its edge to its next one, and touch nothing else.
    fn is_extended_by(
        &self,
        writes: &[&Write],
        changes: &Changes,
        next: &[Term],
        path: &mut Path,
        work: &mut Work,
    ) -> bool {
        let onward = |offset: Term| if self.is_growing_down { offset.neg() } else { offset };
        let origin = onward(changes.at(&changes.firsts(), &self.edge));
        let mut edge = onward(self.edge.clone());
        for write in writes {
            let ends = [write.at.offset(), write.at.offset().add(&write.length)].map(onward);
            let [near, far] =
                if self.is_growing_down { [&ends[1], &ends[0]] } else { ends.each_ref() };
            let is_empty = far.less_equal(near);
            if !work
                .proves(path, &origin.less_equal(near).and(&near.less_equal(&edge)).or(&is_empty))
            {
                return false;
            }
            edge = is_empty.or(&far.less_equal(&edge)).ite(&edge, far);
        }
        work.proves(path, &edge.equals(&onward(changes.at(next, &self.edge))))
    }
}

impl Region {
    pub(super) fn new(write: &Write) -> Region {
        let range = Some(Range { edge: Term::Int(0), is_growing_down: false });
        Region { block: write.at.block(), element: write.ty, range, edges_tried: 0 }
    }

    pub(super) fn apply<M: Memory>(
        &self,
        changes: &Changes,
        state: &mut State<'_, M>,
    ) -> Option<()> {
        let pointer = |offset: &Term| Term::pointer(&self.block, offset);
        let rewrite = match &self.range {
            None => Rewrite::Block { at: pointer(&Term::Int(0)), element: self.element },
            Some(Range { edge, is_growing_down }) => {
                let origin = changes.at(&changes.firsts(), edge);
                let (low, high) = if *is_growing_down { (edge, &origin) } else { (&origin, edge) };
                Rewrite::Range { at: pointer(low), length: high.sub(low), element: self.element }
            }
        };
        state.memory.rewrite(&mut state.cx, &rewrite)
    }

    /// Whether it holds a round's writes to its block. If not, it changes so that it may.
    pub(super) fn holds(
        &mut self,
        writes: &[&Write],
        (changes, symbols_at_entry): (&Changes, u32),
        next: &[Term],
        path: &mut Path,
        work: &mut Work,
    ) -> bool {
        let Some(range) = &self.range else { return true };
        if range.is_extended_by(writes, changes, next, path, work) {
            return true;
        }
        self.edges_tried += 1;
        let other = writes.first().map(|write| Range::up_to(write, changes, next, path, work));
        self.range = other.filter(|other| {
            other != range
                && self.edges_tried <= MOST_EDGES
                && changes.is_about_them(&other.edge, symbols_at_entry)
        });
        false
    }
}
