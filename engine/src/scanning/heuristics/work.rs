//! What a scan may spend on a procedure. It is counted, so that no result depends on the clock.

/// An amount of work.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scanning) struct Work {
    /// Paths that return.
    pub(in crate::scanning) returns: usize,
    pub(in crate::scanning) forks: usize,
    pub(in crate::scanning) instructions: usize,
    /// Needs, where each counts as many as its path has needed blocks.
    pub(in crate::scanning) supplying: usize,
    pub(in crate::scanning) undecided: usize,
    /// Actions on memory, where each counts as many as its path has facts and needs.
    pub(in crate::scanning) reasoning: usize,
}

impl Work {
    /// What one look at a procedure may take. A long one gets a path for each of its branches.
    pub(in crate::scanning) fn for_procedure(branches: usize) -> Work {
        Work {
            returns: 240 + 2 * branches,
            forks: 600 + 6 * branches,
            instructions: 1_500_000,
            supplying: 60_000,
            undecided: 400,
            reasoning: 2_000_000,
        }
    }

    /// What all onward paths of a procedure may take, and those from one place.
    pub(super) fn for_going_onward(branches: usize) -> Work {
        Work { forks: 200 + 8 * branches, ..Work::for_procedure(branches) }
    }

    pub(super) const ONE_STRETCH_ONWARD: Work = Work {
        returns: 32,
        forks: 64,
        instructions: 50_000,
        supplying: 6_000,
        undecided: 16,
        reasoning: 100_000,
    };

    fn zip(self, other: Work, both: fn(usize, usize) -> usize) -> Work {
        Work {
            returns: both(self.returns, other.returns),
            forks: both(self.forks, other.forks),
            instructions: both(self.instructions, other.instructions),
            supplying: both(self.supplying, other.supplying),
            undecided: both(self.undecided, other.undecided),
            reasoning: both(self.reasoning, other.reasoning),
        }
    }

    pub(super) fn plus(self, more: Work) -> Work {
        self.zip(more, usize::saturating_add)
    }

    pub(super) fn since(self, earlier: Work) -> Work {
        self.zip(earlier, usize::saturating_sub)
    }

    /// How many hundredths of the limit it is, in the kind of work that is nearest to it.
    pub(super) fn share_of(self, limit: Work) -> usize {
        let Work { returns, forks, instructions, supplying, undecided, reasoning } =
            self.zip(limit, |spent, all| 100 * spent / all.max(1));
        returns.max(forks).max(instructions).max(supplying).max(undecided).max(reasoning)
    }
}
