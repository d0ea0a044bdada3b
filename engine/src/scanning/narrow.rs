//! Keeps a callee with many cases from costing its caller them all.
//!
//! The cases of successive calls multiply. So once a procedure has taken a good part of the work that
//! it may, each call goes on with one case for each [`Outcomes`] that its caller could tell apart.
//! The others are cut, which makes them ways out and lists them among the result's assumptions.

use gillie_solver::Term;

use super::explore::Exploration;
use super::path::{BiState, End, Mode};
use crate::Memory;

/// The work after which calls are narrowed.
const FORKS: usize = 150;
const RETURNS: usize = 24;
/// How often a narrowed call that has returned may still fork in search of another outcome.
const FORKS_IN_CALL: u32 = 16;

/// A set of sorts of ways in which a call ends.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    const RETURNS: Outcomes = Outcomes(0b1_1111);

    /// Zero, one, a negative number, another constant, or a symbolic value.
    fn of_result(value: &Term) -> Outcomes {
        Outcomes(match value {
            Term::Null | Term::Uninit | Term::Bool(false) | Term::Int(0) | Term::Pointer(0, 0) => 1,
            Term::Bool(true) | Term::Int(1) => 2,
            Term::Int(..0) => 4,
            _ if value.is_concrete() => 8,
            _ => 16,
        })
    }

    pub(super) fn of(end: &End) -> Outcomes {
        match end {
            End::Return(value) => Outcomes::of_result(value),
            End::Fault(_) => Outcomes(32),
            End::Exit | End::Abort => Outcomes(64),
            End::Excluded | End::Cut(_) => Outcomes(0),
        }
    }

    pub(super) fn and(self, other: Outcomes) -> Outcomes {
        Outcomes(self.0 | other.0)
    }

    fn includes(self, other: Outcomes) -> bool {
        self.and(other) == self
    }

    fn has_return(self) -> bool {
        self.0 & Outcomes::RETURNS.0 != 0
    }
}

/// What has come so far of one execution of one of the scanned procedure's calls.
#[derive(Default)]
pub(super) struct Progress {
    seen: Outcomes,
    forks: u32,
}

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    fn narrows(&self, bi_state: &BiState<'c, M>) -> bool {
        matches!(bi_state.mode, Mode::Usual | Mode::Exposed)
            && (self.work.forks > FORKS || self.work.returns > RETURNS)
    }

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

    /// Whether a path that has just made a step in or out of a call is one too many.
    pub(super) fn is_redundant(&mut self, bi_state: &mut BiState<'c, M>) -> bool {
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
