//! Tells wrong code from a weak proof, by looking for a small input that breaks the specification.
//!
//! It unfolds the precondition to plain memory, executes the real code on that, and repeats any
//! failure concretely. Only the concrete run is believed.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use gillie_gil::{ConjunctKind, Kind, Span, Specification, Type};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key};
use super::explain::{Complaint, Obligation};
use super::failure::{Failure, Why};
use super::state::Proof;
use super::unit::Unit;
use crate::code::Body;
use crate::concrete::{Ending, Replay};
use crate::context::{Aliasing, Purpose};
use crate::execution::Offer;
use crate::execution::{Event, Given, Setting, State};
use crate::findings::Names;
use crate::memory::produce_resource;
use crate::stop::Reason;
use crate::{Finding, InputOrigin, Memory, Message, Piece, Resource};

/// The size of the search: unfoldings, starting states, forks at one command, paths, instructions
/// and concrete runs.
const UNFOLDINGS: u32 = 300;
const STARTS: u32 = 40;
/// How many resources all the starts may have between them, as large ones are slow and seldom needed.
const RESOURCES: usize = 120;
const UNROLL: u32 = 12;
const PATHS: u32 = 400;
const INSTRUCTIONS: u32 = 40_000;
const INSTRUCTIONS_WITHOUT_FORK: u32 = 8_000;
const REPLAYS: u32 = 24;
const BLOCKS_KEPT_APART: usize = 8;
const VALUES_KEPT_APART: i64 = 12;
const LONGEST: Duration = Duration::from_secs(5);

struct Hunt<'p, 'c, M: Memory> {
    prover: &'p Prover<'c, M>,
    unit: Unit,
    body: &'c Body<M>,
    specification: &'c Specification,
    paths: u32,
    instructions: u32,
    replays: u32,
    /// What concrete runs met.
    breaks: Vec<Finding>,
}

/// A start with no folded predicate.
struct Ground {
    bindings: Bindings,
    resources: Vec<Resource>,
}

pub(super) fn attach<'c, M: Memory>(
    prover: &Prover<'c, M>,
    unit: Unit,
    specification: &'c Specification,
    complaints: &mut [Complaint],
) {
    let mut errors: Vec<&mut Complaint> =
        complaints.iter_mut().filter(|it| it.finding.is_error && !it.is_explained).collect();
    let Some(body) = prover.code.body(unit.procedure()).filter(|_| !errors.is_empty()) else {
        return;
    };
    let prover =
        &Prover { budget: prover.budget.at_most(LONGEST), respects_manual: false, ..*prover };
    let mut hunt = Hunt {
        prover,
        unit,
        body,
        specification,
        paths: PATHS,
        instructions: INSTRUCTIONS,
        replays: REPLAYS,
        breaks: Vec::new(),
    };
    hunt.search(errors.len());
    let same = |complaint: &Complaint, met: &Finding| {
        (complaint.finding.kind, complaint.finding.span) == (met.kind, met.span)
    };
    let any_found = !hunt.breaks.is_empty();
    let mut breaks = hunt.breaks;
    breaks.sort_by_key(|met| !errors.iter().any(|complaint| same(complaint, met)));
    for met in breaks {
        let exact = errors.iter().position(|complaint| same(complaint, &met));
        let none_confirmed = !errors.iter().any(|complaint| complaint.finding.confirmed);
        if let Some(index) = exact.or(none_confirmed.then_some(0)) {
            adopt(&mut errors[index].finding, met, exact.is_some());
        }
    }
    for complaint in errors.into_iter().filter(|_| !any_found) {
        let finding = &mut complaint.finding;
        finding.notes.push("no small input was found on which the code breaks its specification, so the proof may only be too weak".into());
        let mut relied = complaint.relied.clone();
        relied.dedup();
        let weak = relied.into_iter().take(3).filter(|(span, _)| !span.contains(finding.span));
        finding.related.extend(
            weak.map(|(span, what)| (span, format!("{what} may say too little").into()))
                .collect::<Vec<_>>(),
        );
    }
}

/// The start with its pointers at the beginnings of blocks, where that narrows it.
fn tidied<'c, M: Memory>(proof: &Proof<'c, M>, ground: &Ground) -> Option<Proof<'c, M>> {
    let mut tidy = proof.clone();
    let cx = &mut tidy.run.cx;
    for (_, value) in ground.bindings.iter() {
        let pointer = cx.simplify(value);
        if pointer.sort() == Some(Type::Pointer) {
            cx.prefer(&pointer.offset().equals(&Term::Int(0)));
        }
    }
    (cx.path.fact_count() > proof.run.cx.path.fact_count()).then_some(tidy)
}

fn adopt(finding: &mut Finding, met: Finding, same_place: bool) {
    if !same_place && met.span != finding.span {
        finding.related.push((met.span, "the counterexample fails here".into()));
    }
    let cause = match met.kind {
        Kind::MissingResource => "the precondition does not give all that is used",
        _ => "the code is wrong",
    };
    let lead = Piece::Text(format!("{cause}; on the counterexample, "));
    finding.notes.push(Message([lead].into_iter().chain(met.message.0).collect()));
    (finding.inputs, finding.trace, finding.confirmed) = (met.inputs, met.trace, true);
    (finding.heap_before, finding.heap_after) = (met.heap_before, met.heap_after);
}

impl<'c, M: Memory> Hunt<'_, 'c, M> {
    fn is_spent(&self) -> bool {
        self.paths == 0
            || self.instructions == 0
            || self.replays == 0
            || self.prover.budget.check().is_err()
    }

    /// Tries the smallest starts first, until `wanted` different breaks are found.
    fn search(&mut self, wanted: usize) {
        let starts =
            self.prover.starts(self.unit, self.body, self.specification, None).unwrap_or_default();
        let mut waiting: VecDeque<_> =
            starts.into_iter().map(|(proof, bindings, _)| (proof, bindings)).collect();
        let (mut unfoldings, mut starts, mut size) = (0, 0, 0);
        while let Some((mut proof, bindings)) = waiting.pop_front() {
            if self.breaks.len() >= wanted
                || starts >= STARTS
                || size >= RESOURCES
                || self.is_spent()
            {
                return;
            }
            proof.folded.retain(|instance| !instance.opened);
            if proof.folded.is_empty() && proof.ranges.is_empty() {
                starts += 1;
                // No value can be chosen for a pointer of which only a specification is known.
                let (run, has_pointers) =
                    (&mut proof.run, proof.implementations.iter().next().is_some());
                let mut loans = std::mem::take(&mut proof.loans).into_iter();
                if has_pointers || loans.any(|loan| run.memory.compose(&mut run.cx, &loan).is_err())
                {
                    continue;
                }
                let resources = proof.run.memory.resources();
                size += resources.len().saturating_sub(proof.run.memory.shared().resources().len());
                let ground = Ground { bindings, resources };
                tidied(&proof, &ground)
                    .into_iter()
                    .chain([proof])
                    .for_each(|start| self.explore(start, &ground, wanted));
            } else if unfoldings < UNFOLDINGS {
                unfoldings += 1;
                let cases = match proof.folded.is_empty() {
                    true => self
                        .prover
                        .open_first(proof, 0)
                        .unwrap_or_default()
                        .into_iter()
                        .rev()
                        .collect(),
                    false => Vec::from_iter(
                        self.prover.unfold(proof, 0).into_iter().flatten().map(|it| it.0),
                    ),
                };
                waiting.extend(cases.into_iter().map(|proof| (proof, bindings.clone())));
            }
        }
    }

    fn explore(&mut self, mut start: Proof<'c, M>, ground: &Ground, wanted: usize) {
        start.run.cx.aliasing = Aliasing::Branch;
        // A pointer to nothing that is owned should not happen to be that of a procedure.
        let (cx, last_global) = (&mut start.run.cx, self.prover.code.program.globals.len() as i64);
        for (_, value) in ground.bindings.iter().take(BLOCKS_KEPT_APART) {
            if cx.simplify(&value.has_type(Type::Pointer)) == Term::Bool(true) {
                cx.prefer(&value.cast(Type::Pointer).block().less_equal(&Term::Int(last_global)));
            }
        }
        let mut waiting = VecDeque::from([start]);
        // One start with many paths must leave some of the search to the others.
        let least_paths = self.paths.saturating_sub(PATHS / 4);
        while let Some(mut proof) = waiting
            .pop_front()
            .filter(|_| self.breaks.len() < wanted && self.paths > least_paths && !self.is_spent())
        {
            match self.follow(&mut proof) {
                Err(Reason::Split(condition)) => {
                    self.paths -= 1;
                    if proof.run.charge_fork(UNROLL).is_ok() {
                        waiting.extend(proof.sides(&condition));
                    }
                }
                Err(Reason::Fault(fault))
                    if fault.kind.is_gap() || self.prover.options.allow.contains(&fault.kind) => {}
                Err(Reason::Fault(_) | Reason::Missing { .. }) => {
                    self.try_concretely(&proof, ground, &[])
                }
                Ok(Some(returned)) => {
                    if let Err(failure) = self.conclude(proof, &ground.bindings, returned) {
                        let doubts = failure
                            .why
                            .condition()
                            .into_iter()
                            .chain(failure.open_cases.iter().cloned());
                        self.try_concretely(&failure.proof, ground, &doubts.collect::<Vec<_>>());
                    }
                }
                Ok(None) | Err(_) => {}
            }
        }
    }

    /// Executes until the path returns its value, ends otherwise, or stops.
    fn follow(&mut self, proof: &mut Proof<'c, M>) -> Result<Option<Term>, Reason> {
        for _ in 0..self.instructions.min(INSTRUCTIONS_WITHOUT_FORK) {
            self.instructions -= 1;
            match self.prover.execute(proof).map_err(|stop| *stop.0)? {
                Event::Call(callee) => proof.run.enter(callee).map_err(|stop| *stop.0)?,
                Event::Proof => proof.run.frame.at += 1,
                Event::Finished => {
                    return proof
                        .run
                        .cx
                        .initialised(&proof.run.operand())
                        .map(Some)
                        .map_err(|stop| *stop.0);
                }
                Event::Request(_) => break,
                Event::Next | Event::Input(_) => {}
            }
        }
        Ok(None)
    }

    fn conclude(
        &self,
        proof: Proof<'c, M>,
        entry: &Bindings,
        returned: Term,
    ) -> Result<(), Box<Failure<'c, M>>> {
        let mut bindings = entry.clone();
        bindings.bind(Key::returned(), returned);
        self.prover.conclude(proof, &bindings, self.specification).map(|_| ())
    }

    /// Picks values for the path that falsify as many of `doubts` as they can, and runs on them.
    fn try_concretely(&mut self, proof: &Proof<'c, M>, ground: &Ground, doubts: &[Term]) {
        let mut cx = proof.run.cx.clone();
        let inputs: Vec<Term> =
            proof.run.inputs.to_vec().into_iter().map(|given| given.value).collect();
        let in_memory =
            ground.resources.iter().flat_map(|resource| resource.ins.iter().chain(&resource.outs));
        let parameters = self.prover.logic.units.parameters(self.unit);
        let arguments = parameters
            .iter()
            .filter_map(|(name, _)| ground.bindings.get(&Key::Program((*name).clone())));
        let shown: Vec<Term> = arguments.chain(&inputs).chain(in_memory).cloned().collect();
        doubts.iter().for_each(|doubt| cx.prefer(&doubt.not()));
        let owned: Vec<Term> =
            ground.resources.iter().flat_map(|resource| resource.ins.iter().cloned()).collect();
        cx.prefer_own_blocks(&owned);
        let blocks: BTreeSet<Term> = owned
            .iter()
            .filter(|term| term.sort() == Some(Type::Pointer))
            .map(Term::block)
            .collect();
        for (index, block) in blocks.iter().enumerate().take(BLOCKS_KEPT_APART) {
            blocks.iter().take(index).for_each(|other| cx.prefer(&block.equals(other).not()));
        }
        // Values that could be anything are easier to follow as different small numbers.
        let free: BTreeSet<_> =
            shown.iter().filter_map(|term| cx.simplify(term).as_variable()).collect();
        for (variable, number) in free
            .iter()
            .filter(|variable| variable.term().sort().is_none())
            .zip(1..=VALUES_KEPT_APART)
        {
            cx.prefer(&variable.term().equals(&Term::Int(number)));
        }
        self.replays -= 1;
        let Some(model) = cx.path.smallest_model(&shown) else { return };
        let concrete = |term: &Term| model.evaluate(term).map(|value| Term::from_value(&value));
        let all = |terms: &[Term]| terms.iter().map(concrete).collect::<Option<Vec<_>>>();
        let resources = ground.resources.iter().map(|resource| {
            Some(Resource {
                predicate: resource.predicate,
                ins: all(&resource.ins)?,
                outs: all(&resource.outs)?,
            })
        });
        let bindings =
            ground.bindings.iter().map(|(key, value)| Some((key.clone(), concrete(value)?)));
        let (Some(resources), Some(bindings), Some(inputs)) =
            (resources.collect(), bindings.collect(), all(&inputs))
        else {
            return;
        };
        let met = self.run(&Ground { bindings, resources }, &inputs);
        self.breaks.extend(met.filter(|met| {
            !self.breaks.iter().any(|known| (known.kind, known.span) == (met.kind, met.span))
        }));
    }

    /// How a concrete run breaks the specification, if it does.
    fn run(&self, ground: &Ground, inputs: &[Term]) -> Option<Finding> {
        let Prover { code, options, .. } = *self.prover;
        let cx = self.prover.context(Purpose::Witness);
        let mut setting = Setting::with_globals(code, cx).ok()?;
        setting.cx.journal = self.prover.journal.clone();
        let of_globals = setting.memory.resources();
        for resource in ground.resources.iter().filter(|resource| !of_globals.contains(resource)) {
            produce_resource(&mut setting.memory, &mut setting.cx, resource).ok()?;
        }
        let parameters =
            self.prover.logic.units.parameters(self.unit).into_iter().map(|(name, domain)| {
                let value = ground.bindings.get(&Key::Program(name.clone()))?.clone();
                Some(Given {
                    name: name.in_source().to_owned(),
                    value,
                    domain,
                    origin: InputOrigin::Parameter,
                })
            });
        let mut state =
            State::with_parameters(code, setting, self.body, parameters.collect::<Option<_>>()?);
        let names = Names::of_program(&state, imbl::OrdMap::new());
        let before = names.heap(&state.memory);
        let mut replay =
            Replay::new(inputs.iter().filter_map(Term::to_value), options, self.prover.budget);
        replay.offer = Offer::of(crate::Analysis::Verify);
        let ending = replay.execute(&mut state);
        let (after, proof) = (names.heap(&state.memory), Proof::new(state.clone()));
        let (failure, obligation) = match ending {
            Ending::Finished(Term::Uninit) => (
                Failure::new(proof, Why::Fault(crate::Fault::uninitialised())),
                Obligation::Command,
            ),
            Ending::Finished(returned) if state.is_returning() => {
                let span: Span = *state.frame.site();
                (
                    self.conclude(proof, &ground.bindings, returned).err()?,
                    Obligation::Postcondition { unit: self.unit, span },
                )
            }
            Ending::Stopped(reason @ (Reason::Fault(_) | Reason::Missing { .. })) => {
                (Failure::new(proof, Why::of_reason(reason)), Obligation::Command)
            }
            _ => return None,
        };
        let met = self.prover.explain(&failure, None, obligation).finding.on_path(&state);
        let certain = met.is_error
            && !failure.limited
            && !failure.doubtful
            && !failure.conjuncts.iter().any(|it| matches!(it.kind, ConjunctKind::Implements(_)))
            && !matches!(failure.why, Why::Undetermined(..));
        let trace = replay.recorder.map(|recorder| recorder.into_trace(&[])).unwrap_or_default();
        (certain && !options.allow.contains(&met.kind) && met.kind != Kind::Leak)
            .then_some(Finding { heap_before: Some(before), heap_after: Some(after), trace, ..met })
    }
}
