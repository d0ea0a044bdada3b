//! The states that a search has been in, by outline, and which of them led to which.

use std::sync::Arc;

use gillie_solver::Term;
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::patterns::Pattern;
use super::sources::Sizes;

pub(super) const MOST_PATTERNS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct VisitId {
    pub(super) wave: u64,
    pub(super) turn: usize,
    pub(super) serial: usize,
}

/// What a path keeps from the last look at it.
#[derive(Clone, Default)]
pub(super) struct Past {
    pub(super) has_forked: bool,
    pub(super) visit: Option<VisitId>,
    /// Of the path's first `facts_seen` facts, those that can still matter.
    pub(super) facts: Option<Arc<[Term]>>,
    pub(super) facts_seen: usize,
}

impl Past {
    pub(super) fn forget_visits(&mut self) {
        self.visit = None;
    }
}

pub(super) struct Visit {
    pub(super) id: VisitId,
    /// In order.
    pub(super) facts: Vec<Term>,
    pub(super) sizes: Sizes,
}

#[derive(Default)]
pub(super) struct Visits {
    pub(super) by_outline: FxHashMap<Vec<Term>, Vec<Visit>>,
    pub(super) patterns: Vec<(VisitId, Sizes, Pattern)>,
    pub(super) terms: usize,
    /// Which visits led to which, until some path is known to finish.
    pub(super) steps: Vec<(VisitId, VisitId)>,
}

impl Visits {
    pub(super) fn absorb(&mut self, other: Visits) {
        for (outline, visits) in other.by_outline {
            self.by_outline.entry(outline).or_default().extend(visits);
        }
        self.patterns.extend(other.patterns);
        self.patterns.truncate(MOST_PATTERNS);
        self.terms += other.terms;
        self.steps.extend(other.steps);
    }

    pub(super) fn like(&self, outline: &[Term]) -> &[Visit] {
        self.by_outline.get(outline).map_or(&[], Vec::as_slice)
    }

    /// Whether some state leads back to itself, and not only to one that was reached another way.
    pub(super) fn has_cycle(&self) -> bool {
        let (mut graph, mut nodes) = (DiGraph::<(), ()>::new(), FxHashMap::default());
        for step in &self.steps {
            let [from, to] =
                [step.0, step.1].map(|id| *nodes.entry(id).or_insert_with(|| graph.add_node(())));
            graph.add_edge(from, to, ());
        }
        toposort(&graph, None).is_err()
    }
}
