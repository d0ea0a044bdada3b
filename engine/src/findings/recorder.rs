//! Keeps the states along a replayed path, for stepping through it.

use std::collections::VecDeque;

use gillie_gil::{Expr, Span};
use gillie_solver::Term;

use super::Names;
use crate::code::Instruction;
use crate::execution::State;
use crate::{Heap, Memory, Snapshot};

/// A longer path keeps its last steps, and past `STEPS_WATCHED` only the very last.
const STEPS_KEPT: usize = 400;
const STEPS_WATCHED: u64 = 20_000;

#[derive(Default)]
pub(crate) struct Recorder {
    /// Each with the number of the user's instructions that came before it.
    steps: VecDeque<(u64, Moment)>,
    count: u64,
}

/// A state whose heap is drawn only if it is among the last. Drawing takes time that grows with the
/// heap, and a run's time is limited, so it is done after the run.
struct Moment {
    without_heap: Snapshot,
    draw: Box<dyn FnOnce() -> Heap>,
}

impl Recorder {
    pub(crate) fn note<M: Memory>(&mut self, state: &State<'_, M>) {
        if state.frame.body.library {
            return;
        }
        self.count += 1;
        let span = *state.frame.site();
        let silent = matches!(state.frame.instruction(), Instruction::Jump(_) | Instruction::Proof);
        let repeats = self.steps.back().is_some_and(|(_, last)| last.without_heap.span == span);
        if self.count <= STEPS_WATCHED && span != Span::NONE && !silent && !repeats {
            self.push(state);
        }
    }

    fn push<M: Memory>(&mut self, state: &State<'_, M>) {
        if self.steps.len() == STEPS_KEPT {
            self.steps.pop_front();
        }
        let without_heap = without_heap(state, &Names::of_program(state, imbl::OrdMap::new()));
        let memory = state.memory.clone();
        let draw = Box::new(move || Names::none().heap(&memory));
        self.steps.push_back((self.count, Moment { without_heap, draw }));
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
        let steps = self.steps.into_iter().enumerate().map(|(index, (count, step))| {
            let held = conditions.iter().filter(|(since, _)| *since < count || index == last);
            Snapshot {
                path_condition: held.map(|(_, condition)| condition.clone()).collect(),
                heap: (step.draw)(),
                ..step.without_heap
            }
        });
        steps.collect()
    }
}

/// The state of the innermost procedure of the user's, with no path condition and nothing held.
pub(crate) fn snapshot<M: Memory>(state: &State<'_, M>, names: &Names<'_>) -> Snapshot {
    Snapshot { heap: names.heap(&state.memory), ..without_heap(state, names) }
}

fn without_heap<M: Memory>(state: &State<'_, M>, names: &Names<'_>) -> Snapshot {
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
        heap: Vec::new(),
    }
}
