//! The paths that wait for their turn.
//!
//! Those that are about to reach new code go first. Then it is the shallowest, so that an endless
//! loop hides no bug beside it, and now and then the deepest. Once many are waiting the deepest
//! have most turns, which keeps the memory of a wide search small.

use std::collections::{BTreeMap, VecDeque};

/// Past this many waiting paths, the search is mostly for depth.
const BREADTH: usize = 1024;
/// Past this many, it is for nothing else.
const CROWD: usize = 32 * BREADTH;
/// One path in so many is taken from the end that is not favoured.
const MINORITY: u64 = 8;

pub(super) struct Frontier<P> {
    novel: VecDeque<P>,
    by_depth: BTreeMap<u64, Vec<P>>,
    count: usize,
    taken: u64,
}

impl<P> Frontier<P> {
    pub(super) fn new() -> Self {
        Frontier { novel: VecDeque::new(), by_depth: BTreeMap::new(), count: 0, taken: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn push(&mut self, depth: u64, path: P) {
        self.by_depth.entry(depth).or_default().push(path);
        self.count += 1;
    }

    pub(super) fn push_novel(&mut self, path: P) {
        self.novel.push_back(path);
        self.count += 1;
    }

    /// The paths for one turn, with the one to follow first at the end.
    pub(super) fn take(&mut self, most: usize) -> Vec<P> {
        if let Some(path) = self.novel.pop_front() {
            self.count -= 1;
            return vec![path];
        }
        self.taken += 1;
        let is_exception = self.taken.is_multiple_of(MINORITY) && self.count <= CROWD;
        let is_deepest = (self.count > BREADTH) != is_exception;
        let mut paths: Vec<P> = std::iter::from_fn(|| self.pop(is_deepest)).take(most).collect();
        paths.reverse();
        paths
    }

    fn pop(&mut self, is_deepest: bool) -> Option<P> {
        let mut level =
            if is_deepest { self.by_depth.last_entry() } else { self.by_depth.first_entry() }?;
        let path = level.get_mut().pop();
        if level.get().is_empty() {
            level.remove();
        }
        self.count -= 1;
        path
    }
}
