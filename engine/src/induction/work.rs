//! What an attempt at induction may spend, and why it fails. It is counted, not timed.

use gillie_solver::{Answer, Model, Path, Term};

const MOST_STEPS: u32 = 1 << 20;
const MOST_QUESTIONS: u32 = 6_000;
const MOST_UNDECIDED: u32 = 6;

#[derive(Debug)]
pub(super) enum Failure {
    /// A fault may follow where this condition holds.
    Fault(Term),
    /// A round changes something that no general state can stand for.
    Shape,
    TooHard,
}

pub(super) type Attempt<T> = Result<T, Failure>;

#[derive(Debug, Default)]
pub(super) struct Work {
    pub(super) steps: u32,
    questions: u32,
    undecided: u32,
}

impl Work {
    pub(super) fn check(&self) -> Attempt<()> {
        let has_room = self.steps <= MOST_STEPS
            && self.questions <= MOST_QUESTIONS
            && self.undecided <= MOST_UNDECIDED;
        if has_room { Ok(()) } else { Err(Failure::TooHard) }
    }

    pub(super) fn count_question(&mut self) {
        self.questions += 1;
    }

    pub(super) fn count_undecided(&mut self, answers: u64) {
        self.undecided += answers as u32;
    }

    pub(super) fn proves(&mut self, path: &mut Path, fact: &Term) -> bool {
        self.counterexample(path, fact).is_err_and(|answer| answer == Answer::No)
    }

    /// Values on which a fact is false, or else whether there are any.
    pub(super) fn counterexample(&mut self, path: &mut Path, fact: &Term) -> Result<Model, Answer> {
        if *fact == Term::Bool(true) {
            return Err(Answer::No);
        }
        self.check().map_err(|_| Answer::Undecided)?;
        self.count_question();
        let found = path.some_model(&fact.not());
        self.count_undecided(matches!(found, Err(Answer::Undecided)).into());
        found
    }
}
