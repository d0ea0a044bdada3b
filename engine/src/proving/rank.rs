//! How a predicate instance compares with the ones that a round started from.
//!
//! An instance has a height: 0 if its clause has no predicate, else one more than the highest in it.
//! Recursion may go on with an instance that is lower than the one it started from.

/// An instance that a procedure, lemma or loop round started with.
pub(super) type Root = usize;

/// An upper bound on a height: the greater of a root's height less some steps, and a constant.
#[derive(Clone, Copy)]
pub(super) struct Rank {
    below: Option<(Root, i32)>,
    constant: Option<i32>,
}

/// For each root, a height that it is known to reach on this path.
pub(super) type Heights = imbl::OrdMap<Root, i32>;

impl Rank {
    pub(super) fn root(root: Root) -> Rank {
        Rank { below: Some((root, 0)), constant: None }
    }

    /// The rank of an instance in this one's clause. That it exists says that the root is high.
    pub(super) fn unfolded(self, heights: &mut Heights) -> Option<Rank> {
        let below = self.below.map(|(root, steps)| (root, steps + 1));
        let constant = self.constant.map(|height| height - 1).filter(|height| *height >= 0);
        if let (Some((root, steps)), None) = (below, constant) {
            let height = heights.entry(root).or_insert(0);
            *height = steps.max(*height);
        }
        (below.is_some() || constant.is_some()).then_some(Rank { below, constant })
    }

    /// The rank of an instance that is folded from these.
    pub(super) fn folded(parts: &[Option<Rank>]) -> Option<Rank> {
        let mut whole = Rank { below: None, constant: parts.is_empty().then_some(0) };
        for part in parts {
            let part = (*part)?;
            whole.constant = whole.constant.max(part.constant.map(|height| height + 1));
            whole.below = match (whole.below, part.below.map(|(root, steps)| (root, steps - 1))) {
                (Some((root, steps)), Some((other, more))) => {
                    Some((root == other).then_some((root, steps.min(more)))?)
                }
                (known, new) => known.or(new),
            };
        }
        Some(whole)
    }

    pub(super) fn is_below(self, root: Root, heights: &Heights) -> bool {
        self.below.is_none_or(|(own, steps)| own == root && steps >= 1)
            && self
                .constant
                .is_none_or(|height| heights.get(&root).is_some_and(|least| height < *least))
    }
}
