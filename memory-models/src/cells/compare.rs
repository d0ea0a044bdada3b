//! One memory that stands for two, and a memory as a list of terms by which a search knows it again.

use std::sync::Arc;

use gillie_engine::{Term, join_values};

use super::Cells;
use super::block::{Block, Offset};

impl Cells {
    /// The two must have the same blocks, and differ only in cells at known offsets.
    pub(super) fn joined(&self, other: &Cells, guard: &Term) -> Option<Cells> {
        let (ours, theirs) = (&self.by_number, &other.by_number);
        if !ours.keys().eq(theirs.keys()) {
            return None;
        }
        let mut joined = self.clone();
        for ((key, ours), (_, theirs)) in ours.iter().zip(theirs.iter()) {
            if !Arc::ptr_eq(ours, theirs) {
                *joined.block_mut(key) = join_blocks(ours, theirs, guard)?;
            }
        }
        Some(joined)
    }

    pub(super) fn outlined(&self, most: usize) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for (key, block) in self.blocks() {
            let site = block.site.map_or(-1, |site| site.start.into());
            terms.extend([Term::pointer(key, &Term::Int(0)), Term::Int(site)]);
            terms.extend([block.header.freed().is_some(), block.kept].map(Term::Bool));
            terms.extend(
                [block.bound(), block.filled.as_ref()].map(|it| it.cloned().unwrap_or(Term::Null)),
            );
            for (offset, value) in block.entries(None).take(most) {
                terms.extend([offset.term(), value.clone()?]);
            }
            if terms.len() > most {
                return None;
            }
        }
        Some(terms)
    }
}

fn join_blocks(ours: &Block, theirs: &Block, guard: &Term) -> Option<Block> {
    let header = |block: &Block| (block.site, block.kept, block.header.freed().is_some());
    if header(ours) != header(theirs)
        || ours.bound() != theirs.bound()
        || ours.filled != theirs.filled
    {
        return None;
    }
    let mut joined = ours.clone();
    for (offset, _) in ours.entries(None).chain(theirs.entries(None)) {
        if ours.entry(&offset) != theirs.entry(&offset) {
            let choice =
                join_values(guard, &value_at(ours, &offset)?, &value_at(theirs, &offset)?)?;
            joined.set(&offset, Some(choice));
        }
    }
    Some(joined)
}

fn value_at(block: &Block, offset: &Offset) -> Option<Term> {
    match block.entry(offset) {
        Some(value) => value.clone(),
        None => (block.is_untouched(offset) == Term::Bool(true)).then_some(Term::Null),
    }
}
