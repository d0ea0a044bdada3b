//! Shows that a test has no fault however often its loops go round, by inferring their invariants.
//!
//! It [follows](rounds) every path as a test does. At a loop whose count depends on the inputs, one
//! state stands for all rounds: what the loop [changes](general) is replaced by new symbols, of which
//! some [guessed facts](guesses) are assumed. A round from there must restore each guess, and those
//! that it does not are dropped until the rest are inductive, as in Houdini. Paths then go on from
//! the exits of that last round.
//!
//! The states over-approximate, so a fault here may be unreal. It is never reported: the attempt
//! fails, and the search of exact paths goes on.

mod affine;
mod general;
mod guesses;
mod invariant;
mod regions;
mod rounds;
mod work;

use gillie_gil::{Kind, Span};
use gillie_solver::Effort;

use rounds::Prover;

use crate::Memory;
use crate::budget::Budget;
use crate::ending::PathEnd;
use crate::execution::{Answers, State};
use crate::findings::Ledger;
use crate::remarks::Remarks;

/// That no execution meets a fault.
#[derive(Default)]
pub(crate) struct Safety {
    /// What the paths took for granted.
    assumed: Remarks,
    /// The warnings that some execution might get.
    pub(crate) warnings: Vec<(Kind, Span)>,
    /// Whether an assumption or an abort could end every execution that gets into a loop.
    pub(crate) may_be_vacuous: bool,
}

impl Safety {
    /// What a result says of the proof: one path that stands for all.
    pub(crate) fn ledger(&self) -> Ledger {
        let mut ledger = Ledger::default();
        ledger.census.begin(1);
        ledger.end(&self.assumed, PathEnd::Finished);
        ledger
    }
}

/// `first` is where the test starts.
pub(crate) fn prove<M: Memory>(
    mut first: State<'_, M>,
    answers: &Answers<'_>,
    budget: Budget<'_>,
) -> Option<Safety> {
    first.cx.path.set_effort(Effort::Brief);
    first.cx.path.set_deadline(budget.deadline);
    let mut prover = Prover::new(answers, budget);
    let outcome = prover.follow(first, None).map(drop);
    tracing::info!(target: "induction", ?outcome, work = ?prover.work, "attempted");
    outcome.ok().map(|()| prover.safety)
}
