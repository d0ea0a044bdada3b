//! From faults on paths to the findings of a result.

mod ledger;
mod names;
mod recorder;
mod renumber;

use gillie_gil::{Kind, Span};

pub(crate) use ledger::Ledger;
pub(crate) use names::Names;
pub(crate) use recorder::{Recorder, snapshot};

use crate::execution::State;
use crate::{Fault, Finding, Input, Leak, Memory, Message, Piece};

/// Of a deeper chain of calls only the two ends are kept.
const CALLS_SHOWN: usize = 32;

impl Finding {
    pub(crate) fn new(kind: Kind, span: Span, message: Message) -> Finding {
        Finding {
            kind,
            is_error: !kind.is_warning() && !kind.is_gap(),
            message,
            span,
            related: Vec::new(),
            notes: Vec::new(),
            calls: Vec::new(),
            inputs: Vec::new(),
            surroundings: Default::default(),
            fault: None,
            way: Vec::new(),
            confirmed: false,
            heap_before: None,
            scene: None,
            heap_after: None,
            trace: Vec::new(),
        }
    }

    /// A fault of the current instruction, with the calls that led to it and any concrete inputs.
    pub(crate) fn of_fault<M: Memory>(state: &State<'_, M>, fault: &Fault) -> Finding {
        Names::of_state(state).finding(fault, state.place_of(fault)).on_path(state)
    }

    pub(crate) fn on_path<M: Memory>(mut self, state: &State<'_, M>) -> Finding {
        // Of a library's frames, only the one that the user called is any of their business.
        let called_by_user =
            state.frames().skip(1).map(|caller| !caller.body.library).chain([false]);
        let frames = state
            .frames()
            .zip(called_by_user)
            .filter(|(frame, called)| *called || !frame.body.library);
        self.calls = frames
            .map(|(frame, _)| (frame.body.name.clone(), frame.body.spans[frame.at]))
            .collect();
        if self.calls.len() > CALLS_SHOWN {
            self.calls.drain(CALLS_SHOWN / 2..self.calls.len() - CALLS_SHOWN / 2);
        }
        self.inputs = concrete_inputs(state);
        self
    }

    /// This fault as one that could not be made to happen concretely.
    pub(crate) fn doubted(mut self, reason: Kind) -> Finding {
        let why = match reason {
            Kind::Solver => "the solver cannot tell whether any input leads to this: ",
            _ => "a concrete run on the inputs found did not meet this: ",
        };
        self.message.0.insert(0, Piece::Text(why.to_owned()));
        Finding { kind: reason, is_error: false, inputs: Vec::new(), ..self }
    }
}

/// The inputs of a path, if all are concrete.
pub(crate) fn concrete_inputs<M: Memory>(state: &State<'_, M>) -> Vec<Input> {
    let inputs = state.inputs.to_vec().into_iter().map(|given| {
        Some(Input {
            value: given.value.to_value()?,
            name: given.name,
            domain: given.domain,
            origin: given.origin,
        })
    });
    inputs.collect::<Option<_>>().unwrap_or_default()
}

/// One finding for each place that allocated some of the leaks, or else at `fallback`.
pub(crate) fn leak_findings<M: Memory>(
    state: &State<'_, M>,
    leaks: &[Leak],
    fallback: Span,
) -> Vec<Finding> {
    if leaks.is_empty() {
        return Vec::new();
    }
    let (names, inputs) = (Names::of_state(state), concrete_inputs(state));
    let mut seen = rustc_hash::FxHashSet::default();
    let first_at_each_place = leaks.iter().filter(|leak| seen.insert(leak.site));
    let findings = first_at_each_place.map(|leak| {
        let mut message = names.message(&leak.what);
        let never = M::never_done_to(leak);
        message
            .0
            .push(Piece::Text(format!(" is never {never}, and nothing reaches it at the end")));
        let place = leak.site.unwrap_or(fallback);
        Finding { inputs: inputs.clone(), ..Finding::new(Kind::Leak, place, message) }
    });
    findings.collect()
}

/// The warnings that a path gave on its way, the earliest first.
pub(crate) fn warning_findings<M: Memory>(state: &State<'_, M>) -> Vec<Finding> {
    let findings = state.cx.remarks.warnings().map(|(kind, place, message)| Finding {
        inputs: concrete_inputs(state),
        ..Finding::new(kind, place, message.into())
    });
    findings.collect::<Vec<_>>().into_iter().rev().collect()
}

impl From<String> for Message {
    fn from(text: String) -> Message {
        Message(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Message {
        text.to_owned().into()
    }
}
