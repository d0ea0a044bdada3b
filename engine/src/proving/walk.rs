//! Follows every path of one case of a specification, from its precondition to its end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gillie_gil::{CommandKind, Kind, Request, Span, Specification};
use gillie_solver::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Bindings, Key};
use super::entrance::{Begun, Entrance};
use super::explain::{Complaint, Obligation};
use super::failure::{Attempt, Failure, Why, first_success, unsupported};
use super::hints::lacks_invariant;
use super::retry::PATIENT;
use super::rounds::{LivenessKey, Start};
use super::state::Proof;
use super::termination::Case;
use super::unit::Unit;
use super::{Proved, Prover, witness};
use crate::code::{Body, Instruction, ProcedureId};
use crate::context::{Aliasing, Purpose};
use crate::ending::PathEnd;
use crate::execution::{Event, Setting, State, Trail};
use crate::findings::Names;
use crate::stop::Reason;
use crate::{Fault, Finding, InputOrigin, Memory, Step};

const UNROLL: u32 = 64;
const BETWEEN_CHECKS: u64 = 256;
const MOST_SNAPSHOTS: usize = 4000;
/// Paths past this many may be forks on aliasing that skipped facts would have ruled out.
const MOST_PATHS_WITHOUT_FACTS: u64 = 64;

/// Whether facts have been skipped, in a proof that may. See [`Context::skips_separation`].
type Skipped = Option<Arc<AtomicBool>>;

pub(super) struct Walk<'p, 'c, M: Memory> {
    pub(super) prover: &'p Prover<'c, M>,
    pub(super) proved: &'p mut Proved,
    pub(super) case: Case,
    pub(super) start: Option<Start<'c>>,
    /// The variables of the precondition, as the postcondition sees them.
    pub(super) entry: Bindings,
    pub(super) complaints: Vec<Complaint>,
    /// The steps that have failed for certain, which later paths need not try.
    pub(super) failed: FxHashSet<(Span, Option<ProcedureId>, usize)>,
    pub(super) out_of_time: bool,
    pub(super) liveness: FxHashMap<LivenessKey, bool>,
    skipped: Skipped,
}

pub(super) fn prove<M: Memory>(prover: &Prover<'_, M>, unit: Unit) -> Proved {
    let units = &prover.logic.units;
    if let Some(function) = units.lemma(unit).filter(|it| it.definition().is_some()) {
        let (mut proved, failure) =
            (Proved::default(), prover.logic.functions.failure(&function.name));
        proved.ledger.census.begin(1);
        proved.ledger.census.end(failure.map_or(PathEnd::Finished, |it| prover.end_at(it)));
        failure.into_iter().for_each(|it| proved.ledger.add(&Trail::default(), it.clone()));
        return proved;
    }
    let of_lemma = units.lemma(unit).map(|lemma| Body::of_lemma(prover.code, lemma));
    let why_trusted = units.why_trusted(unit);
    let body = of_lemma.as_ref().or_else(|| prover.code.body(unit.procedure()));
    let Some(body) = body.filter(|_| why_trusted.is_none()) else {
        let mut proved = Proved::default();
        let what = format!("{}, {}", units.promise(unit), why_trusted.unwrap_or_default());
        proved.ledger.trust(units.span(unit), what);
        return proved;
    };
    let attempt = |skipped: Skipped| prove_cases(prover, unit, body, &skipped);
    attempt(Some(Arc::default())).or_else(|| attempt(None)).unwrap_or_default()
}

/// `None` if the proof must be made again with the facts that it skipped.
fn prove_cases<'c, M: Memory>(
    prover: &Prover<'c, M>,
    unit: Unit,
    body: &'c Body<M>,
    skipped: &Skipped,
) -> Option<Proved> {
    let (units, mut proved) = (&prover.logic.units, Proved::default());
    for (index, specification) in units.cases(unit).iter().enumerate() {
        let mut walk = Walk {
            prover,
            proved: &mut proved,
            case: (unit, index),
            start: None,
            entry: Bindings::default(),
            complaints: Vec::new(),
            failed: FxHashSet::default(),
            out_of_time: false,
            liveness: FxHashMap::default(),
            skipped: skipped.clone(),
        };
        walk.all(body, specification);
        if walk.needs_every_fact() || walk.has_skipped() && !walk.proved.is_clean() {
            return None;
        }
        let mut complaints = walk.complaints;
        if units.lemma(unit).is_none() {
            witness::attach(prover, unit, specification, &mut complaints);
        }
        for complaint in complaints {
            complaint.file(&mut proved.ledger);
        }
    }
    debug_assert!(proved.ledger.census.is_balanced(), "a path of a proof was not counted");
    Some(proved)
}

impl Proved {
    /// Whether it holds nothing that could come of a path that more facts would rule out.
    fn is_clean(&self) -> bool {
        !self.ledger.has(|_| true)
            && self.ledger.census.allowed.is_empty()
            && self.evidence.loops.values().all(|it| !it.must_end || !it.measures.is_empty())
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    /// The paths on which a unit starts with its precondition.
    pub(super) fn starts(
        &self,
        unit: Unit,
        body: &'c Body<M>,
        specification: &'c Specification,
        skipped: Skipped,
    ) -> Result<Vec<Begun<'c, M>>, Box<Finding>> {
        let mut cx = self.context(Purpose::Proof);
        (cx.aliasing, cx.skipped_facts) = (Aliasing::OnlyIfProved, skipped);
        cx.journal = self.journal.clone();
        let setting = Setting::with_globals(self.code, cx)
            .map_err(|(span, fault)| Names::none().finding(&fault, span))?;
        let mut proof = Proof::new(State::new(self.code, setting, body, Vec::new()));
        let parameters = self.logic.units.parameters(unit);
        let values: Vec<Term> =
            parameters.iter().map(|(name, domain)| proof.fresh(*domain, name)).collect();
        proof
            .run
            .frame
            .variables
            .iter_mut()
            .zip(&values)
            .for_each(|(variable, value)| *variable = Some(value.clone()));
        let bindings = Bindings::of_parameters(parameters.iter().map(|(name, _)| *name), &values);
        let entrance = Entrance {
            assertion: &specification.precondition,
            variant: specification.variant.as_ref(),
            bindings,
        };
        self.begin_round(proof, entrance)
            .map_err(|failure| Box::new(self.explain(&failure, None, Obligation::Command).finding))
    }

    /// Hands over the first postcondition that holds.
    pub(super) fn conclude(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        specification: &'c Specification,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let alternatives = specification
            .postconditions
            .iter()
            .map(|wanted| self.consume(proof.clone(), bindings, wanted));
        let matched = first_success(alternatives).unwrap_or_else(|| {
            Err(Failure::new(proof.clone(), Why::Unproved(Term::Bool(false))))
        })?;
        Ok(matched.into_iter().map(|matched| matched.proof).collect())
    }

    /// One instruction, with inputs and requests answered.
    pub(super) fn execute(&self, proof: &mut Proof<'c, M>) -> Step<Event> {
        let run = &mut proof.run;
        let assumed = match run.frame.instruction() {
            Instruction::Assume { condition, truth, .. } => {
                run.condition(condition).ok().map(|fact| if *truth { fact } else { fact.not() })
            }
            _ => None,
        };
        let event = match run.step() {
            Err(stop) if stop.is_miss() && !proof.loans.is_empty() => {
                return proof.read_from_loan(stop).map(|()| Event::Next);
            }
            Err(stop) if matches!(*stop.0, Reason::UnknownCallee) => {
                return self.callee_by_type(proof, stop).map(Event::Call);
            }
            event => event?,
        };
        match event {
            Event::Input(domain) => run.complete_with_symbol(
                run.input_name(),
                domain,
                InputOrigin::Asked(*run.frame.site()),
            ),
            event @ (Event::Request(Request::Exit | Request::Abort)
            | Event::Call(_)
            | Event::Proof
            | Event::Finished) => return Ok(event),
            Event::Request(request) => {
                run.answer_symbolically(request, self.options.malloc_may_fail)?
            }
            Event::Next => assumed.into_iter().for_each(|fact| proof.facts.push(fact)),
        }
        Ok(Event::Next)
    }
}

impl<'c, M: Memory> Walk<'_, 'c, M> {
    fn all(&mut self, body: &'c Body<M>, specification: &'c Specification) {
        let prover = self.prover;
        self.proved.ledger.census.begin(1);
        let starts = match prover.starts(self.case.0, body, specification, self.skipped.clone()) {
            Ok(starts) => starts,
            Err(finding) => {
                self.proved.ledger.census.end(prover.end_at(&finding));
                return self.proved.ledger.add(&Trail::default(), *finding);
            }
        };
        let impossible = |proof: &Proof<'c, M>| {
            (0..proof.folded.len()).any(|index| {
                prover.unfold(proof.clone(), index).is_ok_and(|cases| cases.is_empty())
            })
        };
        if starts.iter().all(|(proof, ..)| impossible(proof)) {
            self.proved.ledger.census.end(PathEnd::Excluded);
            let message = "nothing satisfies this precondition, so the proof says nothing";
            return self.proved.ledger.add(
                &Trail::default(),
                Finding::new(Kind::Vacuous, specification.precondition.span, message.into()),
            );
        }
        self.proved.ledger.census.fork(starts.len());
        for (proof, entry, start) in starts {
            (self.entry, self.start) = (entry, Some(start));
            match prover.logic.units.lemma(self.case.0) {
                Some(lemma) => {
                    let ends = self.ghosts(proof, lemma.proof.as_deref().unwrap_or_default());
                    ends.into_iter().for_each(|proof| self.finish(proof, None, lemma.span));
                }
                None => {
                    let mut waiting = vec![proof];
                    while let Some(proof) = waiting.pop() {
                        match self.has_given_up() {
                            true => self.abandon(&proof),
                            false => waiting.extend(self.advance(proof).into_iter().rev()),
                        }
                    }
                }
            }
        }
    }

    pub(super) fn trust_assumption(&mut self, span: Span) {
        let name = self.prover.logic.units.name(self.case.0);
        self.proved.ledger.trust(span, format!("an `assume` in the proof of `{name}`"));
    }

    fn has_skipped(&self) -> bool {
        self.skipped.as_ref().is_some_and(|skipped| skipped.load(Ordering::Relaxed))
    }

    /// Whether the proof has skipped facts, and is not going through without them.
    pub(super) fn needs_every_fact(&self) -> bool {
        self.has_skipped()
            && (!self.complaints.is_empty()
                || self.proved.ledger.census.paths() > MOST_PATHS_WITHOUT_FACTS)
    }

    /// Whether the path is inside a lemma, or a function or loop that has a variant.
    pub(super) fn must_end(&self, proof: &Proof<'c, M>) -> bool {
        let (units, (unit, case)) = (&self.prover.logic.units, self.case);
        units.lemma(unit).is_some()
            || units.cases(unit)[case].variant.is_some()
            || proof.rounds.iter().any(|round| round.has_variant)
    }

    pub(super) fn observe(&mut self, proof: &Proof<'c, M>, span: Span) {
        if self.prover.options.record && !proof.run.frame.body.library {
            self.proved.ledger.reached.insert(span);
            if self.proved.states.len() < MOST_SNAPSHOTS {
                self.proved.states.push(proof.snapshot(span));
            }
        }
    }

    /// The paths after one instruction.
    fn advance(&mut self, proof: Proof<'c, M>) -> Vec<Proof<'c, M>> {
        let mut proof = match self.leave_loop(proof) {
            Ok(paths) => return paths,
            Err(proof) => *proof,
        };
        let (prover, span) = (self.prover, *proof.run.frame.site());
        let assumes = matches!(
            proof.run.frame.instruction(),
            Instruction::Assume { .. } | Instruction::Vanish
        );
        if assumes {
            self.trust_assumption(span);
        }
        if !matches!(proof.run.frame.instruction(), Instruction::Proof | Instruction::Jump(_)) {
            self.observe(&proof, span);
        }
        self.proved.ledger.commands += 1;
        let (mut forks, place) = (proof.run.forks.clone(), proof.run.instruction_id());
        let from = (proof.run.depth, proof.run.frame.at);
        // Most instructions neither fork nor fail, and need no copy of the path to go back to.
        let is_due = self.proved.ledger.commands.is_multiple_of(BETWEEN_CHECKS);
        let sides = match (!is_due).then(|| prover.execute(&mut proof)) {
            Some(Ok(event)) => vec![(proof, event)],
            _ => {
                let step = |proof| {
                    prover.persist(proof, PATIENT, &|proof| {
                        prover.on_every_side(proof, |proof| prover.execute(proof))
                    })
                };
                let sides = match assumes {
                    true => self.suppose(proof, Obligation::Command, step),
                    false => self.must(proof, Obligation::Command, step),
                };
                self.surviving(sides)
            }
        };
        let mut paths = Vec::new();
        for (proof, event) in sides {
            let after = self.handle(proof, event, span).into_iter();
            paths.extend(after.filter_map(|proof| self.unless_repeating(proof, from)));
        }
        if paths.len() > 1 {
            if let Err(fault) = forks.charge(place, prover.options.unroll.unwrap_or(UNROLL)) {
                let fault = lacks_invariant(&paths[0], from.1).unwrap_or(fault);
                let fault = Fault { span: Some(span), ..fault };
                self.fail(
                    Failure::new(paths.swap_remove(0), Why::Fault(fault)),
                    Obligation::Command,
                );
                paths.drain(..).for_each(|proof| self.abandon(&proof));
            }
            paths.iter_mut().for_each(|proof| proof.run.forks = forks.clone());
        }
        paths
    }

    fn handle(&mut self, mut proof: Proof<'c, M>, event: Event, span: Span) -> Vec<Proof<'c, M>> {
        proof.run.cx.aliasing = Aliasing::OnlyIfProved;
        let code = self.prover.code;
        match event {
            Event::Next | Event::Input(_) => return vec![proof],
            Event::Request(Request::Exit) => self.end(&proof, PathEnd::Finished),
            Event::Request(_) => self.end(&proof, PathEnd::Aborted),
            Event::Finished => {
                let typed = [(proof.run.operand(), code.procedure(self.case.0.procedure()).result)];
                let prover = self.prover;
                let admitted =
                    self.must(proof, Obligation::Command, |proof| prover.admit(proof, &typed));
                for (proof, mut value) in self.surviving(admitted) {
                    self.finish(proof, value.pop(), span);
                }
            }
            Event::Call(callee)
                if code.procedure(callee).specifications.is_empty()
                    || code.procedure(callee).parameters.len() != proof.run.arguments.len() =>
            {
                match proof.run.enter(callee) {
                    Ok(()) => {
                        proof.set_scope(&Bindings::default());
                        return vec![proof];
                    }
                    Err(stop) => {
                        self.fail(Failure::new(proof, Why::of_reason(*stop.0)), Obligation::Command)
                    }
                }
            }
            Event::Call(callee) => {
                let arguments = std::mem::take(&mut proof.run.arguments);
                let after =
                    self.use_specification(proof, Unit::of(callee), &arguments, span).into_iter();
                let completed = after.map(|(mut proof, bindings)| {
                    proof
                        .run
                        .complete(bindings.get(&Key::returned()).cloned().unwrap_or(Term::Null));
                    proof
                });
                return completed.collect();
            }
            Event::Proof => return self.proof_command(proof, span),
        }
        Vec::new()
    }

    fn proof_command(&mut self, proof: Proof<'c, M>, span: Span) -> Vec<Proof<'c, M>> {
        let (code, frame) = (self.prover.code, &proof.run.frame);
        let command =
            frame.body.procedure.and_then(|id| code.procedure(id).body.as_ref()?.get(frame.at));
        match command.map(|command| &command.kind) {
            Some(CommandKind::Invariant(invariant)) => self.at_invariant(proof, invariant, span),
            Some(CommandKind::Ghost(ghost)) => {
                let mut paths = self.ghosts(proof, std::slice::from_ref(ghost));
                paths.iter_mut().for_each(|proof| proof.run.frame.at += 1);
                paths
            }
            _ => {
                self.fail(
                    Failure::new(proof, unsupported("this command cannot stand here")),
                    Obligation::Command,
                );
                Vec::new()
            }
        }
    }

    fn finish(&mut self, proof: Proof<'c, M>, returned: Option<Term>, span: Span) {
        let (prover, (unit, case)) = (self.prover, self.case);
        let specification = &prover.logic.units.cases(unit)[case];
        let mut bindings = self.entry.clone();
        returned.into_iter().for_each(|value| bindings.bind(Key::returned(), value));
        let conclude = |proof| {
            prover
                .persist(proof, PATIENT, &|proof| prover.conclude(proof, &bindings, specification))
        };
        for mut proof in self.must(proof, Obligation::Postcondition { unit, span }, conclude) {
            self.end(&proof, PathEnd::Finished);
            self.leftovers(&mut proof, span, "the postcondition");
        }
    }
}
