//! What a path has assumed, word for word.

use crate::Term;
use crate::shared_map::SharedMap;
use crate::stack::Stack;

/// Facts are indexed so many at a time, so that most forks leave the index shared.
const BATCH: usize = 24;

#[derive(Clone, Default)]
pub(crate) struct Facts {
    all: Stack<Term>,
    count: usize,
    /// The truth of the atom of every fact in a full batch.
    index: SharedMap<Term, bool>,
}

impl Facts {
    pub fn push(&mut self, fact: Term) {
        self.all.push(fact);
        self.count += 1;
        if self.count.is_multiple_of(BATCH) {
            for (atom, truth) in self.all.iter().take(BATCH).map(Term::literal) {
                self.index.insert(atom.clone(), truth);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn to_vec(&self) -> Vec<Term> {
        self.since(0)
    }

    /// All but the first `count`, in order.
    pub fn since(&self, count: usize) -> Vec<Term> {
        let newer = self.count.saturating_sub(count);
        let mut facts: Vec<Term> = self.all.iter().take(newer).cloned().collect();
        facts.reverse();
        facts
    }

    /// Whether this very condition, or its negation, was assumed.
    pub fn truth_of(&self, condition: &Term) -> Option<bool> {
        let (atom, positive) = condition.literal();
        let mut recent = self.all.iter().take(self.count % BATCH).map(Term::literal);
        let truth = recent.find(|(known, _)| *known == atom).map(|(_, truth)| truth);
        truth.or_else(|| self.index.get(atom).copied()).map(|truth| truth == positive)
    }
}
