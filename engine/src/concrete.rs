//! Concrete execution: `run`, and the replay that confirms a fault.

mod supply;

use std::collections::VecDeque;
use std::io::Read;

use gillie_gil::{Diagnostic, Domain, Kind, Request, Span, Surroundings, Type, Value};
use gillie_solver::{Path, Term};

use supply::Supply;

use crate::budget::Budget;
use crate::code::Code;
use crate::context::Purpose;
use crate::entry::EntryPoint;
use crate::execution::{Event, Given, Offer, Setting, State, argument_byte, argument_bytes};
use crate::findings::{Names, Recorder, concrete_inputs, leak_findings, warning_findings};
use crate::reached::{Reached, Spot};
use crate::stop::Reason;
use crate::unset::{Question, UnsetSource, UnsetValues};
use crate::{
    Analysis, Context, Fault, Finding, Input, InputOrigin, Memory, Options, RunEnd, Step, World,
    sentence,
};

/// Why the supplied inputs do not serve.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadInput {
    #[error("the program asks for the input `{0}`; give its value with `--input`")]
    Lacking(String),
    #[error("the input `{name}` has the type {wanted}, which does not hold {value}")]
    IllTyped { name: String, wanted: Type, value: Value },
}

pub(crate) enum Ending {
    /// By a return from the outermost procedure, or by an exit, with this value.
    Finished(Term),
    Aborted,
    Stopped(Reason),
    BadInput(BadInput),
}

pub(crate) struct Replay<'a, 'w> {
    pub(crate) inputs: VecDeque<Value>,
    world: Option<World<'w>>,
    /// The program's name and arguments, if it has any.
    arguments: Option<Vec<u8>>,
    pub(crate) supply: Supply,
    options: &'a Options,
    budget: Budget<'a>,
    pub(crate) recorder: Option<Recorder>,
    /// If absent, unset memory that is an input takes its turn among `inputs`.
    pub(crate) unset: Option<UnsetValues>,
    /// That of the analysis whose finding it confirms.
    pub(crate) offer: Offer,
    /// Whether an input says if an allocation fails.
    pub(crate) allocation_is_input: bool,
    /// A call of the outermost procedure's that is taken to have no body.
    pub(crate) unknown_call: Option<usize>,
    /// The warnings of a whole program that did not finish.
    pub(crate) warnings: Vec<Finding>,
    /// Whether an input that was not given is 0. If so, `taken` has all that a whole program took.
    pub(crate) pads_inputs: bool,
    pub(crate) taken: Vec<Input>,
    pub(crate) stretches_left: u64,
    /// Present if it is wanted.
    pub(crate) reached: Option<Reached>,
    last_branch: Option<Spot>,
}

impl<'a> Replay<'a, '_> {
    /// A run that has these inputs and whose output is dropped.
    pub(crate) fn new(
        inputs: impl IntoIterator<Item = Value>,
        options: &'a Options,
        budget: Budget<'a>,
    ) -> Self {
        let recorder = options.record.then(Recorder::default);
        Replay {
            inputs: inputs.into_iter().collect(),
            world: None,
            arguments: None,
            supply: Supply::default(),
            pads_inputs: false,
            taken: Vec::new(),
            stretches_left: u64::MAX,
            reached: None,
            last_branch: None,
            options,
            budget,
            recorder,
            unset: None,
            offer: Offer::of(Analysis::Test),
            allocation_is_input: options.malloc_may_fail,
            unknown_call: None,
            warnings: Vec::new(),
        }
    }

    /// Makes it a run of a whole program in these surroundings.
    pub(crate) fn surround(&mut self, surroundings: Surroundings) {
        self.arguments = Some(argument_bytes(&surroundings.arguments()));
        (self.supply, self.offer) = (Supply::new(surroundings), self.offer.with(self.options));
    }

    pub(crate) fn execute<M: Memory>(&mut self, state: &mut State<'_, M>) -> Ending {
        state.cx.unset = UnsetSource::Answers(None);
        loop {
            let ending = match self.stretch(state) {
                Ok(None) => continue,
                Ok(Some(ending)) => ending,
                Err(stop) => match *stop.0 {
                    Reason::Fault(Fault { question: Some(question), .. }) => {
                        match self.answer_unset(state, *question) {
                            Ok(()) => continue,
                            Err(problem) => Ending::BadInput(problem),
                        }
                    }
                    reason => Ending::Stopped(reason),
                },
            };
            if let Some(recorder) = &mut self.recorder {
                recorder.note_end(state);
            }
            return ending;
        }
    }

    pub(crate) fn is_at_unknown_call<M: Memory>(&self, state: &State<'_, M>) -> bool {
        state.depth == 0 && self.unknown_call == Some(state.frame.at)
    }

    /// Executes as much as may pass between two looks at the clock.
    fn stretch<M: Memory>(&mut self, state: &mut State<'_, M>) -> Step<Option<Ending>> {
        let Some(left) = self.stretches_left.checked_sub(1) else {
            return state.cx.fail(Kind::Bound, sentence!["this run takes too many steps"]);
        };
        self.stretches_left = left;
        let is_watched = self.recorder.is_some() || self.reached.is_some();
        for _ in 0..Budget::STRETCH {
            if is_watched {
                self.watch(state);
            }
            match state.step()? {
                Event::Next => {}
                Event::Proof => state.frame.at += 1,
                Event::Call(callee)
                    if !state.cx.has_all_memory()
                        && (state.code.body(callee).is_none()
                            || self.is_at_unknown_call(state)) =>
                {
                    return Err(Reason::UnknownCallee.into());
                }
                Event::Call(callee) => state.enter(callee)?,
                Event::Finished | Event::Request(Request::Exit) => {
                    return Ok(Some(Ending::Finished(state.exit_value()?)));
                }
                Event::Request(Request::Abort) => return Ok(Some(Ending::Aborted)),
                Event::Request(request) => match self.answer(state, request)? {
                    Ok(()) => {}
                    Err(problem) => return Ok(Some(Ending::BadInput(problem))),
                },
                Event::Input(domain) => {
                    let (name, origin) =
                        (state.input_name(), InputOrigin::Asked(*state.frame.site()));
                    match self.next_input(name, domain, origin) {
                        Ok(input) => state.complete_with_input(input),
                        Err(problem) => return Ok(Some(Ending::BadInput(problem))),
                    }
                }
            }
        }
        self.budget.check_all().map(|()| None)
    }

    fn watch<M: Memory>(&mut self, state: &State<'_, M>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.note(state);
        }
        if let (Some(reached), Some(spot)) = (&mut self.reached, state.spot()) {
            reached.insert(spot);
            let branch =
                std::mem::replace(&mut self.last_branch, state.is_at_branch().then_some(spot));
            branch.into_iter().for_each(|branch| _ = reached.insert(state.side_of(branch)));
        }
    }

    fn answer<M: Memory>(
        &mut self,
        state: &mut State<'_, M>,
        request: Request,
    ) -> Step<Result<(), BadInput>> {
        let result = match (request, &mut self.world) {
            (Request::AllocationFails, _) if self.allocation_is_input => {
                let origin = InputOrigin::Allocation(*state.frame.site());
                let input =
                    self.next_input(Given::ALLOCATION.to_owned(), Domain::Of(Type::Bool), origin);
                return Ok(input.map(|input| state.complete_with_input(input)));
            }
            (Request::AllocationFails, _) => Term::Bool(false),
            (Request::Analysis | Request::Offers, _) => {
                self.offer.answer(request, &state.arguments)
            }
            (Request::IsConcrete, _) => Term::Bool(true),
            (Request::ArgumentByte, _) => {
                argument_byte(self.arguments.as_deref(), &state.operand())
            }
            (Request::Read, Some(world)) => {
                let mut byte = [0];
                let _ = world.stdout.flush();
                Term::Int(world.stdin.read_exact(&mut byte).map_or(-1, |()| byte[0].into()))
            }
            (Request::Read, None) => return Err(Reason::UnknownCallee.into()),
            (Request::Write, world) => {
                let byte = state.written_byte()?.as_i128().unwrap_or(0) as u8;
                if let Some(world) = world {
                    let written = match state.operand() {
                        Term::Int(2) => {
                            world.stdout.flush().and_then(|()| world.stderr.write_all(&[byte]))
                        }
                        _ => world.stdout.write_all(&[byte]),
                    };
                    if written.is_err() {
                        return state.cx.unsupported("the program's output is closed");
                    }
                }
                Term::Null
            }
            (Request::Assuming | Request::Warn, _) => state.remark(request),
            (Request::Exit | Request::Abort, _) => Term::Null,
            (_, world) => {
                let host = world.as_mut().map(|world| &mut *world.stdin as &mut dyn Read);
                match self.supply.answer(request, &state.arguments, host, self.options) {
                    Some(answer) => answer,
                    None => {
                        return state
                            .cx
                            .unsupported("this asks a source for what it does not have");
                    }
                }
            }
        };
        state.complete(result);
        Ok(Ok(()))
    }

    fn answer_unset<M: Memory>(
        &mut self,
        state: &mut State<'_, M>,
        Question { name, bytes }: Question,
    ) -> Result<(), BadInput> {
        if let Some(values) = &self.unset {
            self.inputs.push_front(values.at(&bytes));
        }
        let input = self.next_input(name, Domain::Of(bytes.ty), InputOrigin::UNSET)?;
        state.cx.unset = UnsetSource::Answers(Some(input.value.clone()));
        state.inputs.push(input);
        Ok(())
    }

    fn next_input(
        &mut self,
        name: String,
        domain: Domain,
        origin: InputOrigin,
    ) -> Result<Given, BadInput> {
        let Some(value) = self.inputs.pop_front().or(self.pads_inputs.then(|| Value::int(0)))
        else {
            return Err(BadInput::Lacking(name));
        };
        let value = match (domain, value) {
            (Domain::Of(Type::Bool), Value::Int(number)) if number.bits() <= 1 => {
                Value::Bool(number.bits() == 1)
            }
            (Domain::Of(Type::Machine(_)), Value::Bool(truth)) => Value::int(u8::from(truth)),
            (_, value) => value,
        };
        match domain {
            Domain::Of(wanted) if !value.has_type(wanted) => {
                Err(BadInput::IllTyped { name, wanted, value })
            }
            _ => Ok(Given { name, value: Term::from_value(&value), domain, origin }),
        }
    }

    /// Runs a whole program from an entry point, whose parameters are the first inputs.
    pub(crate) fn whole_program<M: Memory>(
        &mut self,
        code: &Code<M>,
        entry: &EntryPoint,
    ) -> RunEnd {
        let cx = Context::new(Path::new(self.options.solver.clone(), None), Purpose::WholeProgram);
        let setting = match Setting::with_globals(code, cx) {
            Ok(setting) => setting,
            Err((span, fault)) => {
                return RunEnd::Stopped(Box::new(Names::none().finding(&fault, span)));
            }
        };
        let span = code.procedure(entry.named).span;
        let parameters = entry
            .parameters(code)
            .map(|(name, domain)| self.next_input(name, domain, InputOrigin::Parameter));
        let state = match parameters.collect::<Result<Vec<_>, _>>() {
            Ok(parameters) => match entry.start(code, setting, parameters) {
                Some(state) => state,
                None => {
                    return RunEnd::BadInput(Diagnostic::new(span, "the entry point has no body"));
                }
            },
            Err(problem) => return RunEnd::BadInput(Diagnostic::new(span, problem.to_string())),
        };
        self.rest_of_program(state, span)
    }

    /// Runs a whole program on from a concrete state. `span` is that of its entry point.
    pub(crate) fn rest_of_program<M: Memory>(
        &mut self,
        mut state: State<'_, M>,
        span: Span,
    ) -> RunEnd {
        let ending = self.execute(&mut state);
        self.warnings = warning_findings(&state);
        if self.pads_inputs {
            self.taken = concrete_inputs(&state);
        }
        match ending {
            Ending::Finished(value) => {
                let leaks = state.leaks_at_end(&value);
                let mut warnings = std::mem::take(&mut self.warnings);
                warnings.extend(leak_findings(&state, &leaks, span));
                RunEnd::Finished(value.to_value().unwrap_or(Value::Null), warnings)
            }
            Ending::Aborted => RunEnd::Aborted,
            Ending::BadInput(problem) => {
                RunEnd::BadInput(Diagnostic::new(*state.frame.site(), problem.to_string()))
            }
            Ending::Stopped(reason) => match reason.into_whole_program_fault() {
                Some(fault) => RunEnd::Stopped(Box::new(Finding::of_fault(&state, &fault))),
                None => RunEnd::Vanished(*state.frame.site()),
            },
        }
    }
}

pub(crate) fn run<M: Memory>(code: &Code<M>, mut world: World<'_>, options: &Options) -> RunEnd {
    let entry = match EntryPoint::all(code, options).map(|entries| entries.into_iter().next()) {
        Ok(Some(entry)) => entry,
        Ok(None) => {
            return RunEnd::BadInput(Diagnostic::new(Span::NONE, "there is no `main` to run"));
        }
        Err(error) => return RunEnd::BadInput(error),
    };
    let mut replay =
        Replay::new(std::mem::take(&mut world.inputs), options, Budget::start(options, None));
    let given = options.surroundings.arguments();
    if !given.is_empty() {
        world.arguments.splice(world.arguments.len().min(1).., given);
    }
    let arguments = world.arguments.iter().flat_map(|it| it.iter().copied().chain([0])).collect();
    (replay.arguments, replay.supply) =
        (Some(arguments), Supply::new(options.surroundings.clone()));
    (replay.world, replay.offer) = (Some(world), Offer::HOST.with(options));
    match replay.whole_program(code, &entry) {
        RunEnd::Stopped(finding) => RunEnd::Stopped(Box::new(Finding {
            confirmed: finding.is_error,
            ..finding.renumbered()
        })),
        RunEnd::Finished(value, mut warnings) => {
            warnings.retain(|warning| !options.allow.contains(&warning.kind));
            for warning in &mut warnings {
                (warning.is_error, warning.confirmed) =
                    (options.deny.contains(&warning.kind), true);
            }
            RunEnd::Finished(value, warnings)
        }
        end => end,
    }
}

impl Reason {
    /// The fault that this is where nothing can be unknown. `None` for a path that vanishes.
    pub(crate) fn into_whole_program_fault(self) -> Option<Fault> {
        let mut message = match self {
            Reason::Fault(fault) => return Some(fault),
            Reason::Vanish => return None,
            Reason::Missing { access, .. } => access,
            Reason::UnknownCallee => sentence!["this calls a function"],
            Reason::Split(_) => sentence!["this depends on a value"],
        };
        message.0.push(", which nothing in the program defines".into());
        Some(Fault::new(Kind::Unsupported, message))
    }
}
