//! The paths that wait for their turn.

use std::collections::BTreeMap;

/// Up to this many waiting paths, the shallowest goes first, so that an endless loop hides no bug
/// beside it. Past it the deepest goes first, which keeps the memory of a wide search small.
const BREADTH: usize = 1024;

pub(super) struct Frontier<P> {
    by_depth: BTreeMap<u64, Vec<P>>,
    count: usize,
}

impl<P> Frontier<P> {
    pub(super) fn new() -> Self {
        Frontier { by_depth: BTreeMap::new(), count: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn push(&mut self, depth: u64, path: P) {
        self.by_depth.entry(depth).or_default().push(path);
        self.count += 1;
    }

    pub(super) fn pop(&mut self) -> Option<P> {
        let mut level = if self.count > BREADTH {
            self.by_depth.last_entry()
        } else {
            self.by_depth.first_entry()
        }?;
        let path = level.get_mut().pop();
        if level.get().is_empty() {
            level.remove();
        }
        self.count -= 1;
        path
    }
}
