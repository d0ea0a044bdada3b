//! Follows every path of one case of a specification, from its precondition to its end.

use gillie_gil::{CommandKind, Kind, Request, Span, Specification};
use gillie_solver::{Path, Term};
use rustc_hash::FxHashSet;

use super::bindings::{Bindings, Key};
use super::calls::{Begun, Entrance, Start};
use super::explain::{Complaint, Duty};
use super::failure::{Attempt, Failure, Why, first_success, unsupported};
use super::retry::PATIENT;
use super::state::Proof;
use super::termination::Case;
use super::unit::Unit;
use super::{Proved, Prover, witness};
use crate::code::{Body, Instruction};
use crate::context::{Aliasing, Purpose};
use crate::ending::PathEnd;
use crate::execution::{Event, Setting, State, Trail};
use crate::findings::Names;
use crate::{Context, Finding, InputOrigin, Memory, Step};

const UNROLL: u32 = 64;
/// A proof is given up after failing in this many places, as each failure is a long search.
const MOST_FAILURES: usize = 8;
const BETWEEN_CHECKS: u64 = 256;
const MOST_SNAPSHOTS: usize = 4000;

pub(super) struct Walk<'p, 'c, M: Memory> {
    pub(super) prover: &'p Prover<'c, M>,
    pub(super) proved: &'p mut Proved,
    pub(super) case: Case,
    pub(super) start: Option<Start<'c>>,
    /// The variables of the precondition, as the postcondition sees them.
    pub(super) entry: Bindings,
    complaints: Vec<Complaint>,
    failed: FxHashSet<(Span, Option<usize>, usize)>,
    out_of_time: bool,
}

pub(super) fn prove<M: Memory>(prover: &Prover<'_, M>, unit: Unit) -> Proved {
    let units = &prover.logic.units;
    let mut proved = Proved::default();
    let of_lemma = units
        .lemma(unit)
        .filter(|lemma| lemma.proof.is_some())
        .map(|lemma| Body::of_lemma(prover.code, lemma));
    let body = if units.lemma(unit).is_some() { of_lemma.as_ref() } else { prover.code.body(unit) };
    let Some(body) = body else {
        let name = units.name(unit);
        let what = match units.lemma(unit) {
            Some(_) => format!("the lemma `{name}`, which has no proof"),
            None => format!("the specification of `{name}`, which has no body"),
        };
        proved.ledger.trust(units.span(unit), what);
        return proved;
    };
    let prover = &Prover { allowed: Default::default(), ..*prover };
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
        };
        walk.all(body, specification);
        let mut complaints = walk.complaints;
        if units.lemma(unit).is_none() {
            witness::attach(prover, unit, specification, &mut complaints);
        }
        for complaint in complaints {
            complaint.file(&mut proved.ledger);
        }
    }
    proved.ledger.census.allowed.extend(prover.allowed.take());
    proved
}

impl<'c, M: Memory> Prover<'c, M> {
    /// The paths on which a unit starts with its precondition.
    pub(super) fn starts(
        &self,
        unit: Unit,
        body: &'c Body<M>,
        specification: &'c Specification,
    ) -> Result<Vec<Begun<'c, M>>, Box<Finding>> {
        let mut cx = Context::new(
            Path::new(self.options.solver.clone(), self.budget.deadline),
            Purpose::Proof,
        );
        cx.aliasing = Aliasing::OnlyIfProved;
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
            .map_err(|failure| Box::new(self.explain(&failure, None, Duty::Command).finding))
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
        match run.step()? {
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
        let starts = match prover.starts(self.case.0, body, specification) {
            Ok(starts) => starts,
            Err(finding) => return self.proved.ledger.add(&Trail::default(), *finding),
        };
        let impossible = |proof: &Proof<'c, M>| {
            (0..proof.folded.len()).any(|index| {
                prover.unfold(proof.clone(), index).is_ok_and(|cases| cases.is_empty())
            })
        };
        if starts.iter().all(|(proof, ..)| impossible(proof)) {
            let message = "nothing satisfies this precondition, so the proof says nothing";
            return self.proved.ledger.add(
                &Trail::default(),
                Finding::new(Kind::Vacuous, specification.precondition.span, message.into()),
            );
        }
        for (proof, entry, start) in starts {
            (self.entry, self.start) = (entry, Some(start));
            match prover.logic.units.lemma(self.case.0) {
                Some(lemma) => {
                    let ends = self.ghosts(proof, lemma.proof.as_deref().unwrap_or_default());
                    ends.into_iter().for_each(|proof| self.finish(proof, None, lemma.span));
                }
                None => {
                    let mut waiting = vec![proof];
                    while let Some(proof) = waiting.pop().filter(|_| !self.has_given_up()) {
                        waiting.extend(self.advance(proof).into_iter().rev());
                    }
                }
            }
        }
    }

    pub(super) fn trust_assumption(&mut self, span: Span) {
        let name = self.prover.logic.units.name(self.case.0);
        self.proved.ledger.trust(span, format!("an `assume` in the proof of `{name}`"));
    }

    fn has_given_up(&self) -> bool {
        self.out_of_time || self.complaints.len() >= MOST_FAILURES
    }

    /// The paths after a step that must succeed. If it fails there are none, and a finding says why.
    pub(super) fn must<T>(
        &mut self,
        proof: Proof<'c, M>,
        duty: Duty<'c>,
        step: impl FnOnce(Proof<'c, M>) -> Attempt<'c, M, T>,
    ) -> Vec<T> {
        let place = (duty.span(&proof), proof.run.frame.body.procedure, proof.run.frame.at);
        if self.has_given_up() || self.failed.contains(&place) {
            return Vec::new();
        }
        let before = proof.clone();
        let result = match self.prover.budget.check_all() {
            Ok(()) => step(proof),
            Err(stop) => Err(Failure::new(proof, Why::of_reason(*stop.0))),
        };
        result.unwrap_or_else(|failure| {
            if !failure.why.is_gap()
                && !failure.doubtful
                && !self.prover.options.allow.contains(&duty.kind())
            {
                self.failed.insert(place);
            }
            self.complain(&failure, Some(&before), duty);
            Vec::new()
        })
    }

    pub(super) fn fail(&mut self, failure: Box<Failure<'c, M>>, duty: Duty<'c>) {
        self.complain(&failure, None, duty);
    }

    fn complain(
        &mut self,
        failure: &Failure<'c, M>,
        before: Option<&Proof<'c, M>>,
        duty: Duty<'c>,
    ) {
        let complaint = self.prover.explain(failure, before, duty);
        let Finding { kind, span, .. } = complaint.finding;
        self.out_of_time |= kind == Kind::Timeout;
        let census = &mut self.proved.ledger.census;
        if !kind.is_gap() && self.prover.options.allow.contains(&kind) {
            return census.end(PathEnd::Allowed(kind, span));
        }
        census.end(if kind.is_gap() { PathEnd::Gap(kind) } else { PathEnd::Fault });
        let is_known = |other: &Complaint| (other.finding.kind, other.finding.span) == (kind, span);
        if !self.complaints.iter().any(is_known) {
            self.complaints.push(complaint);
        }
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
        match proof.run.frame.instruction() {
            Instruction::Assume { .. } | Instruction::Vanish => self.trust_assumption(span),
            _ => {}
        }
        if !matches!(proof.run.frame.instruction(), Instruction::Proof | Instruction::Jump(_)) {
            self.observe(&proof, span);
        }
        self.proved.ledger.commands += 1;
        let (mut forks, place) = (proof.run.forks.clone(), proof.run.instruction_id());
        // Most instructions neither fork nor fail, and need no copy of the path to go back to.
        let is_due = self.proved.ledger.commands.is_multiple_of(BETWEEN_CHECKS);
        let sides = match (!is_due).then(|| prover.execute(&mut proof)) {
            Some(Ok(event)) => vec![(proof, event)],
            _ => self.must(proof, Duty::Command, |proof| {
                prover.persist(proof, PATIENT, &|proof| {
                    prover.on_every_side(proof, |proof| prover.execute(proof))
                })
            }),
        };
        let mut paths: Vec<_> =
            sides.into_iter().flat_map(|(proof, event)| self.handle(proof, event, span)).collect();
        if paths.len() > 1 {
            if let Err(fault) = forks.charge(place, prover.options.unroll.unwrap_or(UNROLL)) {
                let fault = crate::Fault { span: Some(span), ..fault };
                self.fail(Failure::new(paths.swap_remove(0), Why::Fault(fault)), Duty::Command);
                return Vec::new();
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
            Event::Request(_) => self.proved.ledger.census.end(PathEnd::Aborted),
            Event::Finished => {
                let typed = [(proof.run.operand(), code.procedure(self.case.0).result)];
                let prover = self.prover;
                for (proof, mut value) in
                    self.must(proof, Duty::Command, |proof| prover.admit(proof, &typed))
                {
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
                        self.fail(Failure::new(proof, Why::of_reason(*stop.0)), Duty::Command)
                    }
                }
            }
            Event::Call(callee) => {
                let arguments = std::mem::take(&mut proof.run.arguments);
                let after = self.use_specification(proof, callee, &arguments, span).into_iter();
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
                    Duty::Command,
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
        for mut proof in self.must(proof, Duty::Postcondition { unit, span }, conclude) {
            self.proved.ledger.census.end(PathEnd::Finished);
            self.proved.ledger.note(&proof.run.cx.remarks);
            self.leftovers(&mut proof, span, "the postcondition");
        }
    }
}
