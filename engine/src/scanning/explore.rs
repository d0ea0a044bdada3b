//! Follows the paths of one procedure from an empty heap, asking the caller for what is missing.

use std::collections::BTreeMap;

use gillie_gil::{Domain, IntType, Kind, Request, Span, Type};
use gillie_solver::Term;

use super::Scanner;
use super::apply::{Application, Applied};
use super::flow::Flow;
use super::path::{End, Ended, Scout};
use super::summary::{Cause, Effect};
use crate::budget::Budget;
use crate::code::{Callee, Instruction, ProcedureId};
use crate::ending::PathEnd;
use crate::execution::{Event, Trail};
use crate::findings::Ledger;
use crate::stop::Reason;
use crate::{Fault, Finding, InputOrigin, Memory, Step, sentence};

const UNROLL: u32 = 3;
const PATIENT_UNROLL: u32 = 40;
/// How far past the bound one path goes alone, and how many may.
const OVERRUN: u32 = 72;
const OVERRUNS: u32 = 3;
/// How many forks inside loops of a concrete count may be followed on one side only.
const PINNED: u32 = 300;
/// The work for one procedure: paths that return, forks, and instructions.
const RETURNS: usize = 160;
const FORKS: u32 = 1200;
const INSTRUCTIONS: u32 = 2_000_000;
/// The work of supplying resources, where each counts as many as its path has needed before it.
const SUPPLYING: u32 = 60_000;
/// How many undecided queries one path may meet, and all of them together. Each is slow, and may
/// be a fork that cannot happen.
const UNDECIDED_ON_PATH: u64 = 16;
const UNDECIDED: u64 = 240;
const CALL_DEPTH: u32 = 200;
/// How often one execution of an instruction may fork, as it does when it tries values in turn.
const FORKS_AT_ONCE: u32 = 12;

pub(super) struct Exploration<'s, 'c, M: Memory> {
    scanner: &'c Scanner<'s, M>,
    procedure: ProcedureId,
    budget: Budget<'c>,
    /// Paths that have gone round loops least come first, and of those the newest.
    waiting: BTreeMap<u32, Vec<Scout<'c, M>>>,
    forks: u32,
    returns: usize,
    overruns: u32,
    pinned: u32,
    supplying: u32,
    undecided: u64,
    instructions: u32,
    pub(super) ended: Vec<Ended<'c, M>>,
    pub(super) ledger: Ledger,
}

impl<'s, 'c, M: Memory> Exploration<'s, 'c, M> {
    pub(super) fn of(
        scanner: &'c Scanner<'s, M>,
        procedure: ProcedureId,
        budget: Budget<'c>,
        start: Scout<'c, M>,
    ) -> Self {
        let mut exploration = Exploration {
            scanner,
            procedure,
            budget,
            waiting: BTreeMap::from([(0, vec![start])]),
            forks: 0,
            returns: 0,
            overruns: 0,
            pinned: 0,
            supplying: 0,
            undecided: 0,
            instructions: 0,
            ended: Vec::new(),
            ledger: Ledger::default(),
        };
        while let Some(mut level) = exploration.waiting.first_entry() {
            match level.get_mut().pop() {
                Some(scout) => exploration.follow(scout),
                None => drop(level.remove()),
            }
        }
        exploration.ledger.commands = exploration.instructions.into();
        exploration
    }

    fn end(&mut self, scout: Scout<'c, M>, end: End) {
        self.returns += usize::from(matches!(end, End::Return(_)));
        match end {
            End::Return(_) => self.ledger.census.end(PathEnd::Finished),
            End::Stop => self.ledger.census.end(PathEnd::Aborted),
            End::Fault(_) => self.ledger.census.end(PathEnd::Suspected),
            End::Cut => {}
        }
        self.ledger.note(&scout.run.cx.remarks);
        self.ended.push(Ended { scout, end });
    }

    /// Ends a path at the bound on loops and recursion, which is how a scan is meant to work.
    fn bound(&mut self, scout: Scout<'c, M>) {
        let (_, place) = scout.outermost();
        self.ledger.census.end(PathEnd::Cut(place));
        self.end(scout, End::Cut);
    }

    /// Ends a path for a reason that makes the result inconclusive.
    fn gap(&mut self, mut scout: Scout<'c, M>, fault: &Fault, place: Span) {
        scout.abandoned = true;
        if self.ledger.wants(fault.kind, place, &scout.run.trail) {
            self.ledger.add(
                &Trail::default(),
                Finding { span: place, ..Finding::of_fault(&scout.run, fault) },
            );
        }
        self.end(scout, End::Cut);
    }

    /// Ends a path on which what was missing cannot be supplied.
    fn unmended(&mut self, scout: Scout<'c, M>) {
        if scout.run.cx.path.undecided() == 0 {
            return self.bound(scout);
        }
        let fault =
            Fault::new(Kind::Solver, sentence!["the solver cannot tell what memory this uses"]);
        let (_, place) = scout.outermost();
        self.gap(scout, &fault, place);
    }

    fn check_work(&self) -> Step<()> {
        if self.returns >= RETURNS
            || self.forks >= FORKS
            || self.instructions >= INSTRUCTIONS
            || self.supplying >= SUPPLYING
        {
            let message = "this function has too many paths, so its summary was cut and the rest were not explored";
            return Err(Fault::new(Kind::Bound, sentence![message]).into());
        }
        if self.undecided >= UNDECIDED {
            return Err(too_hard().into());
        }
        self.budget.check_all()
    }

    fn follow(&mut self, mut scout: Scout<'c, M>) {
        const BETWEEN_CHECKS: u32 = 4;
        for count in 0u32.. {
            if count.is_multiple_of(BETWEEN_CHECKS)
                && let Err(stop) = self.check_work()
                && let Reason::Fault(fault) = *stop.0
            {
                return self.gap(scout, &fault, self.scanner.code.procedure(self.procedure).span);
            }
            self.instructions += 1;
            let undecided = scout.run.cx.path.undecided();
            let stepped = match scout.applying.take() {
                Some(application) => scout.apply(application),
                None => self.step(&mut scout),
            };
            self.undecided += scout.run.cx.path.undecided() - undecided;
            let reason = match stepped.map_err(|stop| *stop.0) {
                Ok(Applied::Going) => {
                    (scout.forks_here, scout.instructions) = (0, scout.instructions + 1);
                    continue;
                }
                Ok(Applied::Ended(end)) => return self.end(scout, end),
                Ok(Applied::Lost) => {
                    match scout.applying.take().and_then(|application| application.fallback) {
                        Some(fallback) => {
                            scout = fallback.1.clone();
                            match self.enter(&mut scout, fallback.0).map_err(|stop| *stop.0) {
                                Ok(Applied::Going) => continue,
                                Ok(_) => return self.bound(scout),
                                Err(reason) => reason,
                            }
                        }
                        None => return self.bound(scout),
                    }
                }
                Err(Reason::Missing { fix, .. }) => match scout.abduce(fix).map_err(|stop| *stop.0)
                {
                    Ok(true) => {
                        self.supplying += scout.need_count;
                        continue;
                    }
                    Ok(false) => return self.bound(scout),
                    // The fix's own symbols are made anew when the step is, so it cannot fork on them.
                    Err(Reason::Split(_) | Reason::Vanish) => return self.unmended(scout),
                    Err(reason) => reason,
                },
                Err(reason) => reason,
            };
            return self.stopped(scout, reason);
        }
    }

    fn stopped(&mut self, mut scout: Scout<'c, M>, reason: Reason) {
        match reason {
            Reason::Split(_) if scout.run.cx.path.undecided() > UNDECIDED_ON_PATH => {
                self.gap(scout, &too_hard(), self.scanner.code.procedure(self.procedure).span);
            }
            Reason::Split(condition) => self.fork(scout, &condition),
            Reason::Fault(Fault { needs_concrete: Some(term), .. }) => {
                let model = scout.run.cx.path.smallest_model(std::slice::from_ref(&term));
                match model
                    .and_then(|model| model.evaluate(&term))
                    .filter(|_| scout.forks_here < FORKS_AT_ONCE)
                {
                    Some(value) => {
                        self.pin(scout, &term.equals(&Term::from_value(&value)), true, Cause::Code)
                    }
                    None => self.bound(scout),
                }
            }
            Reason::Fault(fault) if fault.kind.is_gap() => {
                let (_, place) = scout.outermost();
                self.gap(scout, &fault, place);
            }
            Reason::Fault(fault) => self.end(scout, End::Fault(fault.kind)),
            Reason::Vanish | Reason::Missing { .. } | Reason::UnknownCallee => {
                self.end(scout, End::Stop)
            }
        }
    }

    fn fork(&mut self, mut scout: Scout<'c, M>, condition: &Term) {
        self.forks += 1;
        let in_action = matches!(scout.run.frame.instruction(), Instruction::Action { .. });
        let mut cause = if in_action { Cause::Action } else { Cause::Code };
        if let Some(application) = &mut scout.applying {
            (application.fallback, cause) = (None, application.cause());
        } else if let (Instruction::Branch(_, target), 0) =
            (scout.run.frame.instruction(), scout.forks_here)
        {
            let unroll = self.scanner.options.unroll.unwrap_or(UNROLL);
            let unroll = if scout.patient { unroll.max(PATIENT_UNROLL) } else { unroll };
            let count = scout.run.forks.count(scout.run.instruction_id());
            cause = if count > 1 { Cause::Loop } else { cause };
            if count > unroll {
                return self.past_bound(scout, condition, *target, count - unroll);
            }
        }

        if scout.forks_here >= FORKS_AT_ONCE {
            return self.pin(scout, condition, true, cause);
        }
        scout.forks_here += 1;
        for (scout, side) in [(scout.clone(), true), (scout, false)] {
            self.wait(scout.side(condition, side, cause));
        }
    }

    fn wait(&mut self, scout: Option<Scout<'c, M>>) {
        scout
            .into_iter()
            .for_each(|scout| self.waiting.entry(scout.repeats).or_default().push(scout));
    }

    /// Follows one side of a fork only.
    fn pin(&mut self, mut scout: Scout<'c, M>, condition: &Term, side: bool, cause: Cause) {
        if let Some(other) = scout.clone().side(condition, !side, cause) {
            self.bound(other);
        }
        scout.forks_here += 1;
        self.wait(scout.side(condition, side, cause));
    }

    /// Past the bound one path may go on alone: through a loop whose own count is concrete, or
    /// round one that the integer arguments control, which may yet run off a buffer.
    fn past_bound(
        &mut self,
        mut scout: Scout<'c, M>,
        condition: &Term,
        target: usize,
        excess: u32,
    ) {
        let frame = &scout.run.frame;
        let stays = Flow::of(frame.body).sides_that_stay(frame.at, target);
        let parameters = scout.run.code.procedure(self.procedure).parameters.len() as u32;
        let by_arguments = condition.variables().all(|variable| {
            variable.id() < parameters && variable.domain() != Domain::Of(Type::Pointer)
        });
        match stays {
            [true, true] if self.pinned < PINNED => {
                self.pinned += 1;
                self.pin(scout, condition, false, Cause::Code);
            }
            [false, true] | [true, false]
                if by_arguments
                    && excess <= OVERRUN
                    && (excess > 1 || self.overruns < OVERRUNS) =>
            {
                self.overruns += u32::from(excess == 1);
                scout.effects.push(Effect::Overrun);
                self.pin(scout, condition, stays[1], Cause::Code);
            }
            _ => self.bound(scout),
        }
    }

    fn step(&mut self, scout: &mut Scout<'c, M>) -> Step<Applied> {
        let instruction = scout.run.frame.instruction();
        if self.scanner.options.record && scout.run.depth == 0 {
            self.ledger.reached.insert(*scout.run.frame.site());
        }
        let assumed = match instruction {
            Instruction::Assume { condition, truth, .. } => scout
                .run
                .condition(condition)
                .ok()
                .map(|fact| if *truth { fact } else { fact.not() }),
            _ => None,
        };
        let event = match scout.run.step() {
            Err(stop) if matches!(*stop.0, Reason::UnknownCallee) => {
                return self.call_through_unknown(scout);
            }
            event => event?,
        };
        let run = &mut scout.run;
        let assigned =
            || instruction.target().and_then(|slot| run.frame.variables[slot as usize].clone());
        match (event, instruction) {
            (Event::Next, Instruction::Action { action, .. }) => {
                let (arguments, site) = (run.arguments.clone(), run.cx.site);
                scout.effects.push(Effect::Action {
                    action: *action,
                    arguments,
                    result: assigned().unwrap_or(Term::Uninit),
                    site,
                });
            }
            (Event::Next, Instruction::Allocate(_)) => {
                scout.effects.push(Effect::Allocate(assigned().unwrap_or(Term::Null)))
            }
            (Event::Next, _) => assumed
                .into_iter()
                .filter(|fact| !fact.is_concrete())
                .for_each(|fact| scout.effects.push(Effect::Assume(fact))),
            (Event::Proof, _) => run.frame.at += 1,
            (Event::Finished, _) => return Ok(Applied::Ended(End::Return(run.operand()))),
            (Event::Request(Request::Exit | Request::Abort), _) => {
                return Ok(Applied::Ended(End::Stop));
            }
            (Event::Request(Request::Read), _) => {
                let byte = scout.call_unknown(
                    None,
                    Vec::new(),
                    Domain::Of(Type::Machine(IntType::signed(9))),
                );
                let is_byte = Term::Int(-1).less_equal(&byte);
                scout.run.cx.assume(&is_byte)?;
                scout.effects.push(Effect::Assume(is_byte));
                scout.run.complete(byte);
            }
            (Event::Request(request), _) => {
                let may_fail =
                    request == Request::AllocationFails && self.scanner.options.malloc_may_fail;
                run.answer_symbolically(request, may_fail)?;
                run.inputs
                    .iter()
                    .take(usize::from(may_fail))
                    .for_each(|given| scout.effects.push(Effect::Input(given.clone())));
            }
            (Event::Input(domain), _) => {
                run.complete_with_symbol(
                    run.input_name(),
                    domain,
                    InputOrigin::Asked(*run.frame.site()),
                );
                run.inputs
                    .iter()
                    .take(1)
                    .for_each(|given| scout.effects.push(Effect::Input(given.clone())));
            }
            (Event::Call(callee), _) => return self.call(scout, callee),
        }
        Ok(Applied::Going)
    }

    fn call_through_unknown(&mut self, scout: &mut Scout<'c, M>) -> Step<Applied> {
        let callee = match scout.run.frame.instruction() {
            Instruction::Call { callee: Callee::Through(pointer), .. } => {
                Some(scout.run.evaluate(pointer)?)
            }
            _ => None,
        };
        let result = scout.call_unknown(callee, scout.run.arguments.clone(), Domain::Any);
        scout.run.complete(result);
        Ok(Applied::Going)
    }

    fn call(&mut self, scout: &mut Scout<'c, M>, callee: ProcedureId) -> Step<Applied> {
        let procedure = self.scanner.code.procedure(callee);
        if procedure.body.is_none() {
            let result = scout.call_unknown(None, scout.run.arguments.clone(), procedure.result);
            scout.run.complete(result);
            return Ok(Applied::Going);
        }
        // Concrete arguments may lead a loop past the bound at which its summary stops.
        let is_specific = scout.run.arguments.iter().any(|argument| {
            argument.is_concrete()
                && !matches!(argument, Term::Null | Term::Int(0 | 1) | Term::Pointer(0, 0))
        });
        let summary = self
            .scanner
            .summary_for(self.procedure, callee)
            .filter(|summary| !(summary.has_cuts && (is_specific || scout.patient)));
        scout.applying = summary.and_then(|summary| Application::new(summary, callee, scout));
        if scout.applying.is_some() { Ok(Applied::Going) } else { self.enter(scout, callee) }
    }

    /// Executes a callee that has no summary, or none that describes this call.
    fn enter(&mut self, scout: &mut Scout<'c, M>, callee: ProcedureId) -> Step<Applied> {
        if scout.run.depth >= CALL_DEPTH {
            return Ok(Applied::Lost);
        }
        if !scout.run.frames().any(|frame| frame.body.procedure == Some(callee)) {
            scout.run.forks.forget(callee);
        }
        scout.run.enter(callee).map(|()| Applied::Going)
    }
}

fn too_hard() -> Fault {
    let message = "the conditions on some paths of this function are too hard for a scan, so they were not followed further";
    Fault::new(Kind::Solver, sentence![message])
}
