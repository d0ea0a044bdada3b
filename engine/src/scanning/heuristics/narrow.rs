//! Keeps a callee with many cases from costing its caller them all.
//!
//! Once paths may be left out, one execution of a call that has returned may fork only a few times
//! more, and only towards [`Outcomes`] that it has not had. The other cases are cut, which makes them
//! ways out. Those that return then meet the procedure's other paths, in [`super::joins`].

use gillie_solver::Term;

use super::explore::{Exploration, Progress};
use crate::Memory;
use crate::scanning::abduction::effect::Outcomes;
use crate::scanning::abduction::path::BiState;
use crate::scanning::abduction::path::Mode;

/// How often one call may fork: freely, in search of another outcome, and in search of any return.
const FREE_FORKS: u32 = 3;
const FORKS_FOR_OUTCOMES: u32 = 12;
const FORKS_FOR_A_RETURN: u32 = 48;
/// How often a call that never returns may fork.
const FORKS_IN_DEAD_END: u32 = 8;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// Counts a fork, if it is inside a call.
    pub(super) fn note_fork_in_call(&mut self, bi_state: &mut BiState<'c, M>) {
        if !bi_state.is_in_own_text() {
            let call = *bi_state.call.get_or_insert_with(|| {
                self.calls.push(Progress::default());
                self.calls.len() - 1
            });
            self.calls[call].forks += 1;
        }
    }

    pub(super) fn note_outcome(&mut self, bi_state: &BiState<'c, M>, outcome: Outcomes) {
        if let Some(call) = bi_state.call {
            self.calls[call].seen = self.calls[call].seen.and(outcome);
        }
    }

    /// Whether the call that a path is in has returned on another, and may be cut short.
    pub(super) fn has_returned(&self, bi_state: &BiState<'c, M>) -> bool {
        self.is_selective(bi_state)
            && bi_state.call.is_some_and(|it| self.calls[it].seen.has_return())
    }

    /// Error handlers are long, many paths call one, and nothing after it is left to scan.
    pub(super) fn has_seen_enough_of_dead_end(&self, bi_state: &BiState<'c, M>) -> bool {
        bi_state.is_in_dead_end
            && !self.is_at_fault(bi_state)
            && (self.is_selective(bi_state)
                || self.guide.is_some()
                || bi_state.call.is_some_and(|it| self.calls[it].forks > FORKS_IN_DEAD_END))
    }

    /// Whether a path that has just made a step in a call is one too many.
    pub(super) fn is_redundant(&mut self, bi_state: &mut BiState<'c, M>) -> bool {
        let Some(call) = bi_state.call else { return false };
        let Progress { seen, forks } = self.calls[call];
        if bi_state.is_in_own_text() {
            let target = bi_state.own_instruction().target();
            let result =
                target.and_then(|slot| bi_state.run.frame.variables[slot as usize].as_ref());
            self.note_outcome(bi_state, Outcomes::of_result(result.unwrap_or(&Term::Null)));
            bi_state.call = None;
            return false;
        }
        let summary = bi_state.applying.as_ref().filter(|_| bi_state.run.depth == 0);
        let is_nothing_new = summary.is_some_and(|it| seen.includes(it.outcomes()));
        let free = if self.share_spent() < 25 { FREE_FORKS } else { 0 };
        match self.has_returned(bi_state) {
            true => forks > FORKS_FOR_OUTCOMES || forks > free && is_nothing_new,
            false => {
                let may_return = summary.is_none_or(|it| it.outcomes().has_return());
                let most = match (summary, may_return) {
                    _ if bi_state.mode == Mode::Onward => FORKS_FOR_OUTCOMES,
                    (Some(_), true) => 4 * FORKS_FOR_A_RETURN,
                    (_, false) if is_nothing_new => FREE_FORKS,
                    _ => FORKS_FOR_A_RETURN,
                };
                forks > most && (self.is_selective(bi_state) || bi_state.mode == Mode::Widened)
            }
        }
    }
}
