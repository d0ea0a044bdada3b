//! Finds out whether taking two pointers to differ lost a path that is real.

use gillie_gil::Span;
use gillie_solver::{Answer, Effort, Path, Term, Variable};
use rustc_hash::FxHashSet;

/// How many separations get the solver's full effort.
const THOROUGH_CHECKS: u32 = 4;

/// Facts that an action assumed while the solver was undecided. If they cannot hold, as when two
/// pointers must alias, the path that was real has been lost.
pub(in crate::scanning) struct Separation {
    path: Path,
    facts_before: usize,
    place: Span,
}

/// The place of the first separation that may have lost a path. `blank` is a path with no facts.
pub(in crate::scanning) fn doubtful_separation(
    separations: &[Separation],
    blank: &Path,
) -> Option<Span> {
    let mut hard = separations.iter().filter(|it| !it.is_harmless(blank, Effort::Quick)).zip(0..);
    let doubtful =
        hard.find(|(it, count)| *count >= THOROUGH_CHECKS || !it.is_harmless(blank, Effort::Full));
    doubtful.map(|(separation, _)| separation.place)
}

impl Separation {
    pub(in crate::scanning) fn new(path: Path, facts_before: usize, place: Span) -> Separation {
        Separation { path, facts_before, place }
    }

    /// Whether no path was lost. Only the facts that bear on the new ones are asked about, on the
    /// empty path `blank`, since it is usually others that are hard.
    fn is_harmless(&self, blank: &Path, effort: Effort) -> bool {
        let mut old = self.path.facts();
        let new = old.split_off(self.facts_before.min(old.len()));
        let mut symbols: FxHashSet<Variable> = new.iter().flat_map(Term::variables).collect();
        let mut path = blank.clone();
        path.set_effort(effort);
        loop {
            let (related, rest): (Vec<Term>, _) =
                old.into_iter().partition(|fact| fact.variables().any(|it| symbols.contains(&it)));
            if related.is_empty() {
                break;
            }
            symbols.extend(related.iter().flat_map(Term::variables));
            related.iter().for_each(|fact| _ = path.assume(fact));
            old = rest;
        }
        path.check(&Term::all(new)) == Answer::Yes || path.check(&Term::Bool(true)) == Answer::No
    }
}
