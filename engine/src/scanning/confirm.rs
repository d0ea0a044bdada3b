//! Replays a path of a scan concretely, on a heap built from its inferred precondition.

use std::collections::VecDeque;

use gillie_gil::{Kind, Span};
use gillie_solver::{Model, Path, Term};

use super::Scanner;
use super::path::{Ended, Need, outermost, surrender};
use crate::budget::Budget;
use crate::chain::Chain;
use crate::code::{Body, ProcedureId};
use crate::context::Purpose;
use crate::execution::{Ending, Given, Replay, Setting, State};
use crate::findings::{Names, leak_finding};
use crate::memory::produce_resource;
use crate::stop::Reason;
use crate::{Context, Fault, Finding, InputOrigin, Memory, Resource};

/// How many resources a replay may make up, for reads that the symbolic path skipped.
const MOST_GUESSES: u32 = 256;

/// What a concrete run met.
pub(super) enum Met {
    /// With the callees that were running, and the instruction that each was at.
    Fault(Box<Finding>, Vec<(ProcedureId, usize)>),
    Leaks(Vec<Finding>),
}

fn concrete(model: &Model, term: &Term) -> Option<Term> {
    if term.is_concrete() {
        Some(term.clone())
    } else {
        model.evaluate(term).map(|value| Term::from_value(&value))
    }
}

fn concrete_resource(model: &Model, resource: &Resource) -> Option<Resource> {
    let all =
        |terms: &[Term]| terms.iter().map(|term| concrete(model, term)).collect::<Option<Vec<_>>>();
    Some(Resource {
        predicate: resource.predicate,
        ins: all(&resource.ins)?,
        outs: all(&resource.outs)?,
    })
}

/// Produces the needs up to the next call of unknown code.
fn supply<M: Memory>(
    state: &mut State<'_, M>,
    needs: &mut VecDeque<Need>,
    model: &Model,
) -> Option<()> {
    while let Some(Need::Resource(resource)) = needs.front() {
        produce_resource(&mut state.memory, &mut state.cx, &concrete_resource(model, resource)?)
            .ok()?;
        needs.pop_front();
    }
    Some(())
}

impl<M: Memory> Scanner<'_, M> {
    pub(super) fn replay(&self, body: &Body<M>, path: &Ended<'_, M>, model: &Model) -> Option<Met> {
        let given = path
            .scout
            .run
            .inputs
            .to_vec()
            .into_iter()
            .map(|given| Some(Given { value: concrete(model, &given.value)?, ..given }));
        let (parameters, inputs): (Vec<_>, Vec<_>) = given
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .partition(|given| given.origin == InputOrigin::Parameter);
        let budget = Budget::start(self.options, Budget::USUAL).at_most(super::USUAL_TIME);
        let mut cx =
            Context::new(Path::new(self.options.solver.clone(), budget.deadline), Purpose::Witness);
        cx.newest_block = self.code.named_blocks();
        let mut state = State::with_parameters(
            self.code,
            Setting { cx, memory: self.memory.clone() },
            body,
            parameters,
        );
        let mut needs: VecDeque<Need> = path.scout.needs.to_vec().into();
        supply(&mut state, &mut needs, model)?;
        let before = Names::of_program(&state, imbl::OrdMap::new()).heap(&state.memory);
        let mut replay = Replay::new(
            inputs.iter().filter_map(|given| given.value.to_value()),
            self.options,
            budget,
        );
        replay.confirms = crate::Analysis::Scan;
        let (mut escaped, mut guesses) = (Chain::default(), 0);
        let mut met = loop {
            match replay.execute(&mut state) {
                Ending::Stopped(Reason::UnknownCallee) => {
                    let Some(Need::Unknown(result)) = needs.pop_front() else { return None };
                    let arguments = state.arguments.clone();
                    surrender(&mut state, &mut escaped, &arguments);
                    supply(&mut state, &mut needs, model)?;
                    state.complete(concrete(model, &result)?);
                }
                Ending::Stopped(Reason::Missing { fix, .. }) if guesses < MOST_GUESSES => {
                    guesses += 1;
                    let defaults = state.cx.path.smallest_model(&[])?;
                    for resource in fix {
                        produce_resource(
                            &mut state.memory,
                            &mut state.cx,
                            &concrete_resource(&defaults, &resource)?,
                        )
                        .ok()?;
                    }
                }
                Ending::Stopped(Reason::Fault(fault)) if !fault.kind.is_gap() => {
                    let running =
                        state.frames().filter_map(|frame| Some((frame.body.procedure?, frame.at)));
                    break Met::Fault(placed_in_caller(&state, &fault).into(), running.collect());
                }
                Ending::Finished(value) if state.is_returning() => {
                    let (_, end) = outermost(&state);
                    break Met::Leaks(
                        state
                            .leaks_at_end(&value)
                            .iter()
                            .map(|leak| leak_finding(&state, leak, end))
                            .collect(),
                    );
                }
                _ => return None,
            }
        };
        let trace = replay.recorder.map(|recorder| recorder.into_trace(&[])).unwrap_or_default();
        let findings = match &mut met {
            Met::Fault(finding, _) => std::slice::from_mut(&mut **finding),
            Met::Leaks(leaks) => leaks,
        };
        for finding in findings {
            (finding.confirmed, finding.heap_before, finding.trace) =
                (true, Some(before.clone()), trace.clone());
        }
        Some(met)
    }
}

/// A fault in a callee is the caller's doing, so it is placed at the caller's call.
fn placed_in_caller<M: Memory>(state: &State<'_, M>, fault: &Fault) -> Finding {
    let mut finding = Finding::of_fault(state, fault);
    let (_, call): (usize, Span) = outermost(state);
    if state.frames().filter(|frame| !frame.body.library).count() > 1 {
        let what = if fault.kind == Kind::Assertion {
            "the call leads to this assertion"
        } else {
            "the call leads to the fault here"
        };
        finding.related.insert(0, (finding.span, what.into()));
        finding.span = call;
    }
    finding
}
