//! The constraints that bear on one.

use rustc_hash::FxHashSet;

use super::Knowledge;
use crate::Term;

impl Knowledge {
    /// The constraints that shared symbols link to this one, nearest first, up to a limit.
    pub fn slice(&self, seed: &Term, limit: usize) -> Vec<Term> {
        let mut slice = vec![seed];
        let mut seen: FxHashSet<&Term> = FxHashSet::from_iter([seed]);
        let mut reached = FxHashSet::default();
        let mut next = 0;
        while let Some(constraint) = slice.get(next).filter(|_| slice.len() < limit) {
            for variable in constraint.variables().filter(|variable| reached.insert(variable.id)) {
                let room = limit - slice.len();
                slice.extend(
                    self.constraints_on(variable).filter(|other| seen.insert(other)).take(room),
                );
            }
            next += 1;
        }
        slice.into_iter().cloned().collect()
    }
}
