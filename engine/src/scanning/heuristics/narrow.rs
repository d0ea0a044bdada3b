//! Keeps a callee with many cases from costing its caller them all.
//!
//! The cases of successive calls multiply. So once a procedure has taken a good part of the work that
//! it may, each call goes on with one case for each [`Outcomes`] that its caller could tell apart.
//! The others are cut, which makes them ways out and lists them among the result's assumptions.

use gillie_solver::Term;

use super::explore::{Exploration, Progress};
use crate::Memory;
use crate::scanning::abduction::effect::Outcomes;
use crate::scanning::abduction::path::{BiState, Mode};

/// The work after which calls are narrowed.
const FORKS: usize = 150;
const RETURNS: usize = 24;
/// How often a narrowed call that has returned may still fork in search of another outcome.
const FORKS_IN_CALL: u32 = 16;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    fn narrows(&self, bi_state: &BiState<'c, M>) -> bool {
        matches!(bi_state.mode, Mode::Usual | Mode::Exposed)
            && (self.work.forks > FORKS || self.work.returns > RETURNS)
    }

    /// Counts a fork, if it is inside a call.
    pub(in crate::scanning) fn note_fork_in_call(&mut self, bi_state: &mut BiState<'c, M>) {
        if !bi_state.is_in_own_text() {
            let call = *bi_state.call.get_or_insert_with(|| {
                self.calls.push(Progress::default());
                self.calls.len() - 1
            });
            self.calls[call].forks += 1;
        }
    }

    pub(in crate::scanning) fn note_outcome(
        &mut self,
        bi_state: &BiState<'c, M>,
        outcome: Outcomes,
    ) {
        if let Some(call) = bi_state.call {
            self.calls[call].seen = self.calls[call].seen.and(outcome);
        }
    }

    /// Whether a path that has just made a step in or out of a call is one too many.
    pub(in crate::scanning) fn is_redundant(&mut self, bi_state: &mut BiState<'c, M>) -> bool {
        let Some(call) = bi_state.call else { return false };
        let Progress { seen, forks } = self.calls[call];
        if bi_state.is_in_own_text() {
            let target = bi_state.own_instruction().target();
            let result =
                target.and_then(|slot| bi_state.run.frame.variables[slot as usize].as_ref());
            let outcome = Outcomes::of_result(result.unwrap_or(&Term::Null));
            self.note_outcome(bi_state, outcome);
            bi_state.call = None;
            return self.narrows(bi_state) && seen.includes(outcome);
        }
        let summary = bi_state.applying.as_ref().filter(|_| bi_state.run.depth == 0);
        self.narrows(bi_state)
            && seen.has_return()
            && (forks > FORKS_IN_CALL || summary.is_some_and(|it| seen.includes(it.outcomes())))
    }
}
