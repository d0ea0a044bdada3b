//! Why a step of a proof did not go through.

use gillie_gil::{Conjunct, Kind, Span};
use gillie_solver::Term;

use super::bindings::{Bindings, Key};
use super::predicates::Instance;
use super::state::Proof;
use crate::stop::Reason;
use crate::{Fault, Memory, Sentence, Word, sentence};

pub(super) type Attempt<'c, M, T> = Result<Vec<T>, Box<Failure<'c, M>>>;

#[derive(Clone)]
pub(super) enum Why<'c> {
    /// This does not follow from what is known.
    Unproved(Term),
    /// An expression may be ill-typed or undefined; it is defined where this holds.
    Undefined(Term),
    /// The memory has the first value where the assertion has the second.
    Differs(Term, Term),
    /// The predicate is held, but of other arguments; they agree where the term holds.
    HeldOtherwise(Instance<'c>, Term),
    /// The predicate is not held of these arguments, and cannot be folded.
    NotHeld(Vec<Term>),
    Missing(Sentence),
    Fault(Fault),
    /// Nothing gives this variable a value.
    Undetermined(Key, Span),
}

impl Why<'_> {
    pub(super) fn of_reason(reason: Reason) -> Self {
        match reason {
            Reason::Missing { access, .. } => Why::Missing(access),
            Reason::Fault(fault) => Why::Fault(fault),
            Reason::UnknownCallee => {
                unsupported("this calls through a pointer whose target is unknown")
            }
            Reason::Split(_) | Reason::Vanish => {
                unsupported("this cannot be evaluated in an assertion")
            }
        }
    }

    /// What would have had to hold, where that is one condition.
    pub(super) fn condition(&self) -> Option<Term> {
        match self {
            Why::Unproved(condition)
            | Why::Undefined(condition)
            | Why::HeldOtherwise(_, condition) => Some(condition.clone()),
            Why::Differs(found, wanted) => Some(found.equals(wanted)),
            _ => None,
        }
    }

    /// The terms that it is about.
    pub(super) fn terms(&self) -> Vec<Term> {
        let words = match self {
            Why::Missing(Sentence(words)) | Why::Fault(Fault { message: Sentence(words), .. }) => {
                words
            }
            Why::NotHeld(arguments) => return arguments.clone(),
            _ => return self.condition().into_iter().collect(),
        };
        words
            .iter()
            .filter_map(|word| if let Word::Term(term) = word { Some(term.clone()) } else { None })
            .collect()
    }

    /// Whether no unfolding can help, as something was left unexplored.
    pub(super) fn is_gap(&self) -> bool {
        matches!(self, Why::Fault(fault) if fault.kind.is_gap())
    }
}

pub(super) fn unsupported<'c>(message: &str) -> Why<'c> {
    Why::Fault(Fault::new(Kind::Unsupported, sentence![message]))
}

#[derive(Clone)]
pub(super) struct Failure<'c, M: Memory> {
    pub(super) why: Why<'c>,
    /// The path as it was at that point.
    pub(super) proof: Proof<'c, M>,
    /// The conjunct of the user's assertion, then those in the clauses that were being folded.
    pub(super) conjuncts: Vec<&'c Conjunct>,
    /// All the conjuncts of the user's assertion.
    pub(super) siblings: Vec<&'c Conjunct>,
    /// The variables of the user's assertion.
    pub(super) bindings: Bindings,
    /// How far matching got. Of the failures of alternatives, the furthest is shown.
    pub(super) progress: (u32, u32),
    /// From all the alternatives: the terms involved, and conditions that may or may not hold.
    pub(super) terms: Vec<Term>,
    pub(super) open_cases: Vec<Term>,
    /// Whether a search was cut short.
    pub(super) limited: bool,
    /// Whether the solver left a question undecided.
    pub(super) doubtful: bool,
}

impl<'c, M: Memory> Failure<'c, M> {
    pub(super) fn new(proof: Proof<'c, M>, why: Why<'c>) -> Box<Self> {
        Box::new(Failure {
            terms: why.terms(),
            doubtful: proof.run.cx.path.undecided() > 0,
            why,
            proof,
            conjuncts: Vec::new(),
            siblings: Vec::new(),
            bindings: Bindings::default(),
            progress: (0, 0),
            open_cases: Vec::new(),
            limited: false,
        })
    }

    /// The failure of two alternatives. That one of them failed on a condition makes it a case to try.
    pub(super) fn or(self: Box<Self>, other: Box<Self>) -> Box<Self> {
        const KEPT: usize = 24;
        let further = (other.why.is_gap(), other.progress) > (self.why.is_gap(), self.progress);
        let (mut best, rest) = if further { (other, self) } else { (self, other) };
        let cases = [best.why.condition(), rest.why.condition()]
            .into_iter()
            .flatten()
            .chain(rest.open_cases);
        for case in cases.filter(|case| !case.is_concrete()) {
            if best.open_cases.len() < KEPT && !best.open_cases.contains(&case) {
                best.open_cases.push(case);
            }
        }
        best.terms.extend(rest.terms.into_iter().take(KEPT.saturating_sub(best.terms.len())));
        best.limited |= rest.limited;
        best.doubtful |= rest.doubtful;
        best
    }
}

/// The first alternative that succeeds, or their joint failure. `None` if there are none.
pub(super) fn first_success<'c, M: Memory, T>(
    alternatives: impl Iterator<Item = Attempt<'c, M, T>>,
) -> Option<Attempt<'c, M, T>> {
    let mut joint: Option<Box<Failure<'c, M>>> = None;
    for alternative in alternatives {
        match (alternative, joint.take()) {
            (Ok(results), _) => return Some(Ok(results)),
            (Err(failure), None) => joint = Some(failure),
            (Err(failure), Some(earlier)) => joint = Some(earlier.or(failure)),
        }
    }
    joint.map(Err)
}

/// The results of every case, or the failure of the first that fails.
pub(super) fn all_of<'c, M: Memory, C, T>(
    cases: impl IntoIterator<Item = C>,
    mut attempt: impl FnMut(C) -> Attempt<'c, M, T>,
) -> Attempt<'c, M, T> {
    let mut results = Vec::new();
    for case in cases {
        results.extend(attempt(case)?);
    }
    Ok(results)
}
