//! Replays a path of a scan concretely, on a heap built from its inferred precondition.

use std::collections::VecDeque;
use std::sync::Arc;

use gillie_gil::Value;
use gillie_gil::{Domain, Kind, Type};
use gillie_solver::{Model, Path, Term};

use crate::budget::Budget;
use crate::chain::Chain;
use crate::code::{Callee, Instruction, ProcedureId};
use crate::concrete::{Ending, Replay};
use crate::context::Purpose;
use crate::execution::Offer;
use crate::execution::{Given, Setting, State};
use crate::findings::{Names, Recorder};
use crate::memory::produce_resource;
use crate::scanning::abduction::path::{BiState, Ended, Mode, Need};
use crate::scanning::abduction::unknown::Escapes;
use crate::stop::Reason;
use crate::{
    Analysis, Context, Fault, Finding, InputOrigin, Memory, Options, Resource, Scene, Snapshot,
};
use crate::{Heap, Input};

/// How many resources a replay may make up, for reads that the symbolic path skipped.
const MOST_GUESSES: u32 = 256;

/// What a concrete run met.
pub(super) enum Met<'c, M: Memory> {
    /// With the callees that were running, and the instruction that each was at.
    Fault(Box<Finding>, Vec<(ProcedureId, usize)>),
    Return(Box<Returned<'c, M>>),
}

/// A run that stands at the procedure's `return`.
pub(super) struct Returned<'c, M: Memory> {
    pub(super) state: State<'c, M>,
    pub(super) value: Term,
    pub(super) staging: Staging,
}

/// What a run was given.
pub(super) struct Staging {
    heap: Heap,
    /// `None` if no native program can do as the run did, which stepped over a call.
    scene: Option<Arc<Scene>>,
}

impl Staging {
    pub(super) fn attach_to(&self, finding: &mut Finding) {
        (finding.confirmed, finding.heap_before) = (true, Some(self.heap.clone()));
        finding.scene.clone_from(&self.scene);
        let stand_in =
            "no path gets through a call on the way, so it was replayed as one with no body";
        finding.notes.extend(self.scene.is_none().then(|| stand_in.into()));
        let is_allocation = |input: &Input| matches!(input.origin, InputOrigin::Allocation(_));
        if !finding.inputs.iter().any(|it| is_allocation(it) && it.value == Value::Bool(true)) {
            finding.inputs.retain(|input| !is_allocation(input));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Plain,
    Recording,
    HidingCallees,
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
    escapes: &mut Escapes,
    needs: &mut VecDeque<Need>,
    model: &Model,
    scene: &mut Scene,
) -> Option<()> {
    while let Some(Need::Resource(resource)) = needs.front() {
        let resource = concrete_resource(model, resource)?;
        produce_resource(&mut state.memory, &mut state.cx, &resource).ok()?;
        escapes.note_held(&resource);
        scene.note_resource(&resource);
        needs.pop_front();
    }
    Some(())
}

/// All that is needed to run one path concretely.
pub(in crate::scanning) struct Witness<'c, M: Memory> {
    start: &'c BiState<'c, M>,
    inputs: Chain<Given>,
    needs: Chain<Need>,
    model: Model,
    /// The path skipped some code, so the run has to make up what that needs.
    is_partial: bool,
    most_guesses: u32,
    /// The procedure's calls that the run steps over, as its path did.
    stepped_over: Vec<usize>,
}

impl<'c, M: Memory> Witness<'c, M> {
    pub(in crate::scanning) fn new(
        start: &'c BiState<'c, M>,
        path: &Ended<'c, M>,
        model: Model,
    ) -> Self {
        let BiState { run, needs, exact_needs, mode, .. } = &path.bi_state;
        let is_partial = !mode.is_exact();
        let most_guesses = match mode {
            Mode::Widened => MOST_GUESSES << 8,
            Mode::Usual | Mode::Patient | Mode::Exposed | Mode::Onward => MOST_GUESSES,
        };
        let (inputs, needs) = (run.inputs.clone(), exact_needs.as_ref().unwrap_or(needs).clone());
        Witness { start, inputs, needs, model, is_partial, most_guesses, stepped_over: Vec::new() }
    }

    /// The runs that could confirm a warning. One of the real code comes first.
    pub(super) fn for_warning(
        start: &'c BiState<'c, M>,
        path: &Ended<'c, M>,
        model: Model,
    ) -> impl Iterator<Item = Self> {
        let (stepped_over, needs) =
            (path.bi_state.stepped_over.to_vec(), path.bi_state.needs.clone());
        let stepping = (!stepped_over.is_empty()).then(|| Witness {
            stepped_over,
            needs,
            ..Witness::new(start, path, model.clone())
        });
        std::iter::once(Witness::new(start, path, model)).chain(stepping)
    }

    pub(super) fn replay(&self, options: &Options) -> Option<Met<'c, M>> {
        self.run(options, Manner::Plain).map(|(met, _)| met)
    }

    /// As [`Witness::replay`], with each block made at the procedure's own call that led to it.
    pub(super) fn replay_hiding_callees(&self, options: &Options) -> Option<Met<'c, M>> {
        self.run(options, Manner::HidingCallees).map(|(met, _)| met)
    }

    /// The states along the run, for a person to step through.
    pub(in crate::scanning) fn trace(&self, options: &Options) -> Vec<Snapshot> {
        let recorder = self.run(options, Manner::Recording).and_then(|(_, recorder)| recorder);
        recorder.map(|recorder| recorder.into_trace(&[])).unwrap_or_default()
    }

    fn run(&self, options: &Options, manner: Manner) -> Option<(Met<'c, M>, Option<Recorder>)> {
        let given = self.inputs.to_vec().into_iter();
        let given =
            given.map(|given| Some(Given { value: concrete(&self.model, &given.value)?, ..given }));
        let (parameters, inputs): (Vec<_>, Vec<_>) = given
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .partition(|given| given.origin == InputOrigin::Parameter);
        let budget = Budget::start(options, Some(crate::scanning::USUAL_TIME));
        let (code, memory) = (self.start.run.code, self.start.run.memory.clone());
        let mut cx =
            Context::new(Path::new(options.solver.clone(), budget.deadline), Purpose::Witness);
        cx.newest_block = code.named_blocks();
        let mut state =
            State::with_parameters(code, Setting { cx, memory }, self.start.body, parameters);
        let mut needs: VecDeque<Need> = self.needs.to_vec().into();
        let mut escapes = self.start.escapes.clone();
        let mut scene = Scene::default();
        supply(&mut state, &mut escapes, &mut needs, &self.model, &mut scene)?;
        let before = Names::of_program(&state, imbl::OrdMap::new()).heap(&state.memory);
        let mut replay =
            Replay::new(inputs.iter().filter_map(|given| given.value.to_value()), options, budget);
        (replay.offer, replay.recorder) =
            (Offer::of(Analysis::Scan), (manner == Manner::Recording).then(Recorder::default));
        (replay.allocation_is_input, state.hides_callees) = (true, manner == Manner::HidingCallees);
        let end = self.execute(&mut replay, &mut state, escapes, needs, &mut scene)?;
        let scene = self.stepped_over.is_empty().then(|| Arc::new(scene));
        let staging = Staging { heap: before, scene };
        let met = match end {
            Ok(value) => Met::Return(Box::new(Returned { state, value, staging })),
            Err(fault) => {
                let running = state.frames().filter_map(|it| Some((it.body.procedure?, it.at)));
                let mut finding = placed_in_caller(&state, &fault);
                staging.attach_to(&mut finding);
                Met::Fault(finding.into(), running.collect())
            }
        };
        Some((met, replay.recorder))
    }

    /// The value that the procedure returns, or the fault that it meets.
    fn execute(
        &self,
        replay: &mut Replay<'_, '_>,
        state: &mut State<'_, M>,
        mut escapes: Escapes,
        mut needs: VecDeque<Need>,
        scene: &mut Scene,
    ) -> Option<Result<Term, Fault>> {
        let mut guesses = 0..self.most_guesses;
        let mut stepped_over = self.stepped_over.iter().copied();
        replay.unknown_call = stepped_over.next();
        loop {
            match replay.execute(state) {
                Ending::Stopped(Reason::UnknownCallee) => {
                    if replay.is_at_unknown_call(state) {
                        replay.unknown_call = stepped_over.next();
                    }
                    let result = match needs.pop_front() {
                        Some(Need::Unknown(result)) => concrete(&self.model, &result)?,
                        None if self.is_partial => {
                            guesses.next().and_then(|_| some_result(state))?
                        }
                        _ => return None,
                    };
                    let arguments = match state.frame.instruction() {
                        Instruction::Call { .. } => state.arguments.clone(),
                        _ => Vec::new(),
                    };
                    scene.note_call(state, &arguments, &result);
                    let is_direct = !matches!(
                        state.frame.instruction(),
                        Instruction::Call { callee: Callee::Through(_), .. }
                    );
                    match state.frame.body.library && is_direct {
                        true => Escapes::lend(state, &arguments),
                        false => escapes.surrender(state, &arguments),
                    }
                    supply(state, &mut escapes, &mut needs, &self.model, scene)?;
                    state.complete(result);
                }
                Ending::Stopped(Reason::Missing { fix, .. }) => {
                    guesses.next()?;
                    let defaults = state.cx.path.smallest_model(&[])?;
                    let mut fix = fix.into_iter().map(Need::Resource).collect();
                    supply(state, &mut escapes, &mut fix, &defaults, scene)?;
                }
                Ending::Stopped(Reason::Fault(fault)) if !fault.kind.is_gap() => {
                    return Some(Err(fault));
                }
                Ending::Finished(value) if state.is_returning() => return Some(Ok(value)),
                // A path that skipped code drew no inputs there.
                Ending::BadInput(_) if self.is_partial && guesses.next().is_some() => {
                    let domain = match state.frame.instruction() {
                        Instruction::Input { domain, .. } => *domain,
                        _ => Domain::Of(Type::Bool),
                    };
                    let value = state.cx.fresh(domain);
                    replay.inputs.push_front(state.cx.path.smallest_model(&[])?.evaluate(&value)?);
                }
                _ => return None,
            }
        }
    }
}

/// The smallest value that the current call of unknown code can return.
fn some_result<M: Memory>(state: &mut State<'_, M>) -> Option<Term> {
    let domain = match state.frame.instruction() {
        Instruction::Call { callee: Callee::Direct(callee), .. } => {
            state.code.procedure(*callee).result
        }
        _ => Domain::Of(Type::Int),
    };
    let result = state.cx.fresh(domain);
    concrete(&state.cx.path.smallest_model(std::slice::from_ref(&result))?, &result)
}

/// A fault in a callee is the caller's doing, so it is placed at the caller's call.
fn placed_in_caller<M: Memory>(state: &State<'_, M>, fault: &Fault) -> Finding {
    let mut finding = Finding::of_fault(state, fault);
    let call = *state.frames().last().unwrap_or(&state.frame).site();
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
