//! One instruction of a scanned path: what the interpreter leaves to the analysis, and the effects
//! that a summary will need.

use gillie_gil::{Domain, IntType, Request, Type};
use gillie_solver::Term;

use super::apply::{Application, Call};
use super::explore::Exploration;
use super::path::{Cut, End, Mode, Scout, truth_for_null};
use super::summary::{Effect, UnknownCall, Yield};
use crate::code::{Callee, Instruction, Node, ProcedureId};
use crate::execution::Event;
use crate::stop::Reason;
use crate::{InputOrigin, Memory, Step};

const CALL_DEPTH: u32 = 200;

pub(super) enum Stepped {
    Going,
    /// A call that a summary stood in for is over.
    Returned,
    /// The current branch can go both ways on this condition.
    Test(Term),
    Ended(End),
    /// No case of the summary describes the current call.
    Undescribed,
}

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    pub(super) fn step(&mut self, scout: &mut Scout<'c, M>) -> Step<Stepped> {
        let instruction = scout.run.frame.instruction();
        if scout.mode == Mode::Patient {
            self.look_for_threshold(scout);
        }
        match instruction {
            Instruction::Branch(condition, target) => return scout.branch(condition, *target),
            Instruction::Assume { condition, truth, next } => {
                return scout.assume(condition, *truth, *next);
            }
            Instruction::Vanish => return Ok(Stepped::Ended(End::Excluded)),
            _ => {}
        }
        let event = match scout.run.step() {
            Ok(event) => event,
            Err(stop) if matches!(*stop.0, Reason::UnknownCallee) => {
                return self.call_through_unknown(scout);
            }
            Err(stop) => {
                if matches!(*stop.0, Reason::Fault(_)) {
                    scout.note_action(instruction, Yield::Fault);
                }
                return Err(stop);
            }
        };
        let run = &mut scout.run;
        let assigned =
            || instruction.target().and_then(|slot| run.frame.variables[slot as usize].clone());
        match (event, instruction) {
            (Event::Next, Instruction::Action { .. }) => {
                let result = assigned().map_or(Yield::Nothing, Yield::Value);
                scout.note_action(instruction, result);
            }
            (Event::Next, Instruction::Allocate(_)) => {
                scout.effects.push(Effect::Allocate(assigned().unwrap_or(Term::Null)))
            }
            (Event::Next, _) => {}
            (Event::Proof, _) => run.frame.at += 1,
            (Event::Finished, _) => return Ok(Stepped::Ended(End::Return(run.operand()))),
            (Event::Request(request), _) => return self.answer(scout, request),
            (Event::Input(domain), _) => {
                let origin = InputOrigin::Asked(*run.frame.site());
                run.complete_with_symbol(run.input_name(), domain, origin);
                scout.note_input();
            }
            (Event::Call(callee), _) => return self.call(scout, callee),
        }
        Ok(Stepped::Going)
    }

    fn answer(&self, scout: &mut Scout<'c, M>, request: Request) -> Step<Stepped> {
        match request {
            Request::Exit => return Ok(Stepped::Ended(End::Exit)),
            Request::Abort => return Ok(Stepped::Ended(End::Abort)),
            Request::Read => {
                let call = UnknownCall {
                    callee: None,
                    arguments: Vec::new(),
                    is_users: false,
                    is_optional: false,
                };
                let byte = scout.call_unknown(call, Domain::Of(Type::Machine(IntType::signed(9))));
                let is_byte = Term::Int(-1).less_equal(&byte);
                scout.run.cx.assume(&is_byte)?;
                scout.effects.push(Effect::Assume(is_byte));
                scout.run.complete(byte);
            }
            _ => {
                let may_fail =
                    request == Request::AllocationFails && self.scanner.options.malloc_may_fail;
                scout.run.answer_symbolically(request, may_fail)?;
                if may_fail {
                    scout.note_input();
                }
            }
        }
        Ok(Stepped::Going)
    }

    fn call_through_unknown(&self, scout: &mut Scout<'c, M>) -> Step<Stepped> {
        let callee = match scout.run.frame.instruction() {
            Instruction::Call { callee: Callee::Through(pointer), .. } => {
                Some(scout.run.evaluate(pointer)?)
            }
            _ => None,
        };
        Ok(self.call_unknown(scout, callee, Domain::Any))
    }

    fn call_unknown(
        &self,
        scout: &mut Scout<'c, M>,
        callee: Option<Term>,
        result: Domain,
    ) -> Stepped {
        let call = UnknownCall {
            is_users: callee.is_some() || !scout.run.frame.body.library,
            is_optional: self.is_optional_in_a_callee(scout),
            callee,
            arguments: scout.run.arguments.clone(),
        };
        let result = scout.call_unknown(call, result);
        scout.run.complete(result);
        Stepped::Going
    }

    /// Whether one of the running callees could have returned without coming here.
    fn is_optional_in_a_callee(&self, scout: &Scout<'c, M>) -> bool {
        let mut callees = scout.run.frames().take(scout.run.depth as usize);
        callees
            .any(|frame| !frame.body.library && self.scanner.flow(frame.body).is_optional(frame.at))
    }

    fn call(&mut self, scout: &mut Scout<'c, M>, callee: ProcedureId) -> Step<Stepped> {
        let Some(body) = self.scanner.code.body(callee) else {
            return Ok(self.call_unknown(scout, None, self.scanner.code.procedure(callee).result));
        };
        // Concrete arguments may lead a loop past the bound at which its summary stops.
        let is_specific = scout.run.arguments.iter().any(|argument| {
            argument.is_concrete()
                && !matches!(argument, Term::Null | Term::Int(0 | 1) | Term::Pointer(0, 0))
        });
        let must_execute = std::mem::take(&mut scout.must_execute)
            || scout.mode == Mode::Patient
            || self.undescribed.contains(&(scout.at, callee));
        if !must_execute
            && let Some(summary) = self.scanner.summary_for(self.procedure, callee)
            && !(summary.has_cuts && is_specific)
        {
            let is_optional = self.is_optional_in_a_callee(scout);
            let variables = std::mem::take(&mut scout.run.frame.variables);
            let (flow, before) = (self.scanner.flow(body), scout.clone());
            scout.run.frame.variables = variables;
            scout.applying = Application::new(Call { callee, summary, flow, is_optional, before });
        }
        if scout.applying.is_some() {
            return Ok(Stepped::Going);
        }
        if scout.run.depth >= CALL_DEPTH {
            return Ok(Stepped::Ended(End::Cut(Cut::Length)));
        }
        if !scout.run.frames().any(|frame| frame.body.procedure == Some(callee)) {
            scout.run.forks.forget(callee);
        }
        if body.library && !scout.run.frame.body.library {
            scout.library_arguments.clone_from(&scout.run.arguments);
        }
        scout.run.enter(callee).map(|()| Stepped::Going)
    }
}

impl<M: Memory> Scout<'_, M> {
    /// As the interpreter's branch, but it tells a fork on the test from one inside the test.
    fn branch(&mut self, condition: &Node, target: usize) -> Step<Stepped> {
        let taken = match condition.quick_truth(&self.run.frame.variables) {
            Some(taken) => taken,
            None => {
                let condition = self.run.condition(condition)?;
                let taken = match self.run.cx.branch(&condition) {
                    Err(stop) if matches!(*stop.0, Reason::Split(_)) => {
                        return Ok(Stepped::Test(condition));
                    }
                    taken => taken?,
                };
                if self.forks_here == 0 {
                    self.note_decided(if taken { condition } else { condition.not() });
                }
                taken
            }
        };
        self.run.frame.at = if taken { target } else { self.run.frame.at + 1 };
        Ok(Stepped::Going)
    }

    fn assume(&mut self, condition: &Node, truth: bool, next: usize) -> Step<Stepped> {
        let condition = self.run.condition(condition)?;
        let fact = if truth { condition } else { condition.not() };
        let restricted = self.run.restrict(&fact);
        if !fact.is_concrete() {
            self.effects.push(Effect::Assume(fact));
        }
        if restricted.is_err() {
            return Ok(Stepped::Ended(End::Excluded));
        }
        self.run.frame.at = next;
        Ok(Stepped::Going)
    }

    /// Keeps a test that had one side only, if that could have come of pointers being kept apart.
    pub(super) fn note_decided(&mut self, fact: Term) {
        let mut variables = fact.variables();
        let may_come_of_separation = match (variables.next(), variables.next()) {
            (Some(only), None) => {
                only.domain() == Domain::Of(Type::Pointer) && truth_for_null(&fact).is_none()
            }
            (first, _) => first.is_some(),
        };
        if may_come_of_separation {
            self.effects.push(Effect::Holds(fact));
        }
    }

    fn note_action(&mut self, instruction: &Instruction<M>, result: Yield) {
        // With fewer arguments, it was one of them that faulted.
        if let Instruction::Action { action, arguments, .. } = instruction
            && arguments.len() == self.run.arguments.len()
        {
            let (arguments, site) = (self.run.arguments.clone(), self.run.cx.site);
            let is_users = !self.run.frame.body.library;
            self.effects.push(Effect::Action {
                action: *action,
                arguments,
                result,
                site,
                is_users,
            });
        }
    }

    fn note_input(&mut self) {
        if let Some(given) = self.run.inputs.iter().next() {
            self.effects.push(Effect::Input(given.clone()));
        }
    }
}
