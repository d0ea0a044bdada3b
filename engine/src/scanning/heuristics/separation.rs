//! Finds out whether taking two pointers to differ lost a path that is real.

use gillie_gil::Span;
use gillie_solver::{Answer, Effort, Path, Term, Variable};
use rustc_hash::FxHashSet;

/// How many separations get the solver's full effort.
const THOROUGH_CHECKS: u32 = 4;
/// A separation that more facts than this bear on is not looked into.
const MOST_FACTS: usize = 24;

/// Facts that an action assumed while the solver was undecided. If they cannot hold, as when two
/// pointers must alias, the path that was real has been lost.
pub(in crate::scanning) struct Separation {
    path: Path,
    facts_before: usize,
    place: Span,
}

/// What is known of some separations.
#[derive(Clone, Copy)]
pub(in crate::scanning) enum Assessment {
    Harmless,
    /// The one at this place, and perhaps others, would cost too much to look into.
    Unchecked(Span),
    /// The one at this place may have lost a path.
    Doubtful(Span),
}

/// `blank` is a path with no facts.
pub(in crate::scanning) fn check(separations: &[Separation], blank: &Path) -> Assessment {
    let mut thorough = 0..THOROUGH_CHECKS;
    for separation in separations {
        let (related, new) = separation.facts();
        if related.len() > MOST_FACTS {
            return Assessment::Unchecked(separation.place);
        }
        let is_harmless = |effort| can_hold(blank, &related, &new, effort);
        if is_harmless(Effort::Quick) {
            continue;
        }
        match thorough.next().map(|_| is_harmless(Effort::Full)) {
            Some(true) => {}
            Some(false) => return Assessment::Doubtful(separation.place),
            None => return Assessment::Unchecked(separation.place),
        }
    }
    Assessment::Harmless
}

/// Whether a new fact can hold with the old ones, or those cannot hold anyway.
fn can_hold(blank: &Path, old: &[Term], new: &Term, effort: Effort) -> bool {
    let mut path = blank.clone();
    path.set_effort(effort);
    old.iter().for_each(|fact| _ = path.assume(fact));
    path.check(new) == Answer::Yes || path.check(&Term::Bool(true)) == Answer::No
}

impl Separation {
    pub(in crate::scanning) fn new(path: Path, facts_before: usize, place: Span) -> Separation {
        Separation { path, facts_before, place }
    }

    /// The old facts that bear on the new ones, since it is usually others that are hard, and the new.
    fn facts(&self) -> (Vec<Term>, Term) {
        let mut old = self.path.facts();
        let new = old.split_off(self.facts_before.min(old.len()));
        let mut symbols: FxHashSet<Variable> = new.iter().flat_map(Term::variables).collect();
        let mut related = Vec::new();
        while related.len() <= MOST_FACTS {
            let (more, rest): (Vec<Term>, _) =
                old.into_iter().partition(|fact| fact.variables().any(|it| symbols.contains(&it)));
            if more.is_empty() {
                break;
            }
            symbols.extend(more.iter().flat_map(Term::variables));
            related.extend(more);
            old = rest;
        }
        (related, Term::all(new))
    }
}
