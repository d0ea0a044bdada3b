//! The paths that wait for their turn.
//!
//! Those that are about to reach new code go first. Then it is those of the smallest
//! [input](super::sources), with a few turns for larger ones. Among paths of one size it is the
//! shallowest, so that an endless loop hides no bug beside it, and now and then the deepest. Once many
//! are waiting the deepest have most turns, which keeps the memory of a wide search small.

use std::collections::{BTreeMap, VecDeque};

use super::sources::USUAL_SIZE;

/// Past this many waiting paths, the search is mostly for depth.
const BREADTH: usize = 1024;
/// Past this many, it is for nothing else.
const CROWD: usize = 32 * BREADTH;
/// One path in so many is taken from the end that is not favoured.
const MINORITY: u64 = 8;
/// Of so many turns, one is for the largest input and one for some size between.
const ROUND: u64 = 11;

/// How far a turn lets the inputs of its paths grow before it hands them back.
#[derive(Clone, Copy)]
pub(super) enum Growth {
    UpTo(u32),
    /// As fast as they can.
    Greedy,
}

pub(super) struct Frontier<P> {
    novel: VecDeque<(u32, P)>,
    /// By size, and then by depth.
    levels: BTreeMap<(u32, u64), Vec<P>>,
    count: usize,
    taken: u64,
}

impl<P> Frontier<P> {
    pub(super) fn new() -> Self {
        Frontier { novel: VecDeque::new(), levels: BTreeMap::new(), count: 0, taken: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.count > CROWD
    }

    pub(super) fn has_novel(&self) -> bool {
        !self.novel.is_empty()
    }

    pub(super) fn least_size(&self) -> Option<u32> {
        let first = self.levels.first_key_value().map(|((size, _), _)| *size);
        self.novel.iter().map(|(size, _)| *size).chain(first).min()
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &P> {
        self.novel.iter().map(|(_, path)| path).chain(self.levels.values().flatten())
    }

    pub(super) fn push(&mut self, size: u32, depth: u64, path: P) {
        self.levels.entry((size, depth)).or_default().push(path);
        self.count += 1;
    }

    pub(super) fn push_novel(&mut self, size: u32, path: P) {
        self.novel.push_back((size, path));
        self.count += 1;
    }

    /// The paths for one turn, with the one to follow first at the end.
    pub(super) fn take(&mut self, most: usize) -> Option<(Vec<P>, Growth)> {
        if let Some((size, path)) = self.novel.pop_front() {
            self.count -= 1;
            return Some((vec![path], Growth::UpTo(size + USUAL_SIZE / 2)));
        }
        self.taken += 1;
        let (least, greatest) =
            (self.levels.first_key_value()?.0.0, self.levels.last_key_value()?.0.0);
        let (size, most, growth) = match self.taken % ROUND {
            _ if self.is_crowded() => (least, most, Growth::UpTo(USUAL_SIZE.max(least + 1))),
            0 if least < greatest => (greatest, 1, Growth::Greedy),
            5 if least < greatest => {
                let wanted = least + (self.taken / ROUND * 7) as u32 % (greatest - least) + 1;
                let size = self.levels.range((wanted, 0)..).next()?.0.0;
                (size, 1, Growth::UpTo(size + 1))
            }
            _ => (least, most, Growth::UpTo(least + 1)),
        };
        let is_exception = self.taken.is_multiple_of(MINORITY) && !self.is_crowded();
        let is_deepest = (self.count > BREADTH) != is_exception;
        let mut paths: Vec<P> =
            std::iter::from_fn(|| self.pop(size, is_deepest)).take(most).collect();
        paths.reverse();
        Some((paths, growth))
    }

    fn pop(&mut self, size: u32, is_deepest: bool) -> Option<P> {
        let mut levels = self.levels.range_mut((size, 0)..=(size, u64::MAX));
        let (&key, level) = if is_deepest { levels.next_back() } else { levels.next() }?;
        let path = level.pop();
        if level.is_empty() {
            self.levels.remove(&key);
        }
        self.count -= 1;
        path
    }
}
