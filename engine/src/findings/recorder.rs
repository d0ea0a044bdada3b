//! Keeps the states along a replayed path, for stepping through it.

use std::collections::VecDeque;

use gillie_gil::{Expr, Span};
use gillie_solver::Term;

use super::Names;
use crate::code::Instruction;
use crate::execution::State;
use crate::{Memory, Snapshot};

/// A longer path keeps its last steps, and past `STEPS_WATCHED` only the very last.
const STEPS_KEPT: usize = 400;
const STEPS_WATCHED: u64 = 20_000;

#[derive(Default)]
pub(crate) struct Recorder {
    /// Each with the number of the user's instructions that came before it.
    steps: VecDeque<(u64, Snapshot)>,
    count: u64,
}

impl Recorder {
    pub(crate) fn note<M: Memory>(&mut self, state: &State<'_, M>) {
        if state.frame.body.library {
            return;
        }
        self.count += 1;
        let span = *state.frame.site();
        let silent = matches!(state.frame.instruction(), Instruction::Jump(_) | Instruction::Proof);
        let repeats = self.steps.back().is_some_and(|(_, last)| last.span == span);
        if self.count <= STEPS_WATCHED && span != Span::NONE && !silent && !repeats {
            self.push(state);
        }
    }

    fn push<M: Memory>(&mut self, state: &State<'_, M>) {
        if self.steps.len() == STEPS_KEPT {
            self.steps.pop_front();
        }
        self.steps.push_back((
            self.count,
            snapshot(state, &Names::of_program(state, imbl::OrdMap::new())),
        ));
    }

    /// Adds the state that the path ended in, if the path was too long to watch.
    pub(crate) fn note_end<M: Memory>(&mut self, state: &State<'_, M>) {
        if self.count > STEPS_WATCHED {
            self.push(state);
        }
    }

    /// `conditions` are those of the symbolic path, each with the count at which it was added.
    pub(crate) fn into_trace(self, conditions: &[(u64, Expr)]) -> Vec<Snapshot> {
        let last = self.steps.len().saturating_sub(1);
        let steps = self.steps.into_iter().enumerate().map(|(index, (count, snapshot))| {
            let held = conditions.iter().filter(|(since, _)| *since < count || index == last);
            Snapshot {
                path_condition: held.map(|(_, condition)| condition.clone()).collect(),
                ..snapshot
            }
        });
        steps.collect()
    }
}

/// The state of the innermost procedure of the user's, with no path condition and nothing held.
pub(crate) fn snapshot<M: Memory>(state: &State<'_, M>, names: &Names<'_>) -> Snapshot {
    let frame = state.frames().find(|frame| !frame.body.library).unwrap_or(&state.frame);
    let shown = |(name, value): &(&gillie_gil::Name, &Term)| {
        !name.is_temporary() && **value != Term::Uninit
    };
    Snapshot {
        procedure: frame.body.name.clone(),
        span: *frame.site(),
        variables: frame
            .assigned()
            .filter(shown)
            .map(|(name, value)| (name.clone(), names.value(value)))
            .collect(),
        path_condition: Vec::new(),
        held: Names::assertion([]),
        heap: names.heap(&state.memory),
    }
}
