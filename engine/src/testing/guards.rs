//! The conditions of the arms of one region, as sets of nodes in its tree of forks.
//!
//! The union of a fork's two sides is the arm that forked. Working that out on the tree, and not on
//! terms, gives back the very path that was there before, with all that the solver knew of it.

use gillie_solver::{Path, Term};
use smallvec::{SmallVec, smallvec};

/// The executions that take any of these sides, which are in order. No side at all is the root.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Guard(SmallVec<[SideId; 4]>);

/// The two sides of a fork differ in the last bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SideId(usize);

impl Guard {
    pub(super) fn latest_side(&self) -> Option<SideId> {
        self.0.last().copied()
    }

    /// Whether it is the root or one side of a fork.
    pub(super) fn is_one_side(&self) -> bool {
        self.0.len() <= 1
    }
}

struct Fork {
    parent: Guard,
    /// What holds on the parent beyond what holds at the root.
    facts: Vec<Term>,
    path: Option<Path>,
    condition: Term,
}

pub(super) struct Guards {
    root: Path,
    forks: Vec<Fork>,
}

impl Guards {
    pub(super) fn new(root: Path) -> Guards {
        Guards { root, forks: Vec::new() }
    }

    /// The guards of the sides on which the condition holds and does not. `path` is the parent's.
    pub(super) fn split(
        &mut self,
        parent: &Guard,
        path: Option<Path>,
        condition: Term,
    ) -> [Guard; 2] {
        let first = 2 * self.forks.len();
        self.forks.push(Fork {
            parent: parent.clone(),
            facts: self.facts(parent),
            path,
            condition,
        });
        [first, first + 1].map(|side| Guard(smallvec![SideId(side)]))
    }

    pub(super) fn union(&self, first: &Guard, second: &Guard) -> Guard {
        let mut sides: SmallVec<[SideId; 4]> = first.0.iter().chain(&second.0).copied().collect();
        loop {
            sides.sort_unstable();
            let Some(at) = sides.windows(2).position(|pair| pair[0].0 ^ pair[1].0 == 1) else {
                return Guard(sides);
            };
            let parent = &self.forks[sides[at].0 / 2].parent;
            sides.drain(at..at + 2);
            sides.extend(parent.0.iter().copied());
        }
    }

    /// How many facts it takes to spell a guard out.
    pub(super) fn size(&self, guard: &Guard) -> usize {
        guard.0.iter().map(|SideId(side)| self.forks[side / 2].facts.len() + 1).sum()
    }

    /// What holds under a guard beyond what holds at the root, and implies it.
    pub(super) fn facts(&self, guard: &Guard) -> Vec<Term> {
        let of_side = |SideId(side): &SideId| {
            let Fork { facts, condition, .. } = &self.forks[side / 2];
            let last = if side % 2 == 0 { condition.clone() } else { condition.not() };
            facts.iter().cloned().chain([last]).collect::<Vec<_>>()
        };
        let cases: Vec<Vec<Term>> = guard.0.iter().map(of_side).collect();
        let Some(first) = cases.first() else { return Vec::new() };
        let shared = cases.iter().map(|case| shared_length(first, case)).min().unwrap_or(0);
        let rest = Term::any(cases.iter().map(|case| Term::all(case[shared..].iter().cloned())));
        first[..shared].iter().cloned().chain((rest != Term::Bool(true)).then_some(rest)).collect()
    }

    /// A condition that holds under the first guard and fails under the second, which is apart from it.
    pub(super) fn separator(&self, first: &Guard, second: &Guard) -> Term {
        let (first, second) = (self.facts(first), self.facts(second));
        let shared = shared_length(&first, &second);
        match (&first[shared..], &second[shared..]) {
            ([ours, ..], [theirs, ..]) if *ours == theirs.not() => ours.clone(),
            (ours, theirs) if ours.len() <= theirs.len() => Term::all(ours.iter().cloned()),
            (_, theirs) => Term::all(theirs.iter().cloned()).not(),
        }
    }

    /// `None` if it is evidently impossible.
    pub(super) fn path(&self, guard: &Guard) -> Option<Path> {
        let mut forks = self.forks.iter().rev().filter(|fork| fork.parent == *guard);
        if let Some(path) = forks.find_map(|fork| fork.path.clone()) {
            return Some(path);
        }
        let mut path = self.root.clone();
        self.facts(guard).iter().all(|fact| path.assume(fact)).then_some(path)
    }
}

fn shared_length(first: &[Term], second: &[Term]) -> usize {
    first.iter().zip(second).take_while(|(first, second)| first == second).count()
}
