//! One instruction of a scanned path: what the interpreter leaves to the analysis, and the effects
//! that a summary will need.

use gillie_gil::{Domain, IntType, Request, Type};
use gillie_solver::Term;

use super::explore::Exploration;
use crate::code::{Callee, Instruction, ProcedureId};
use crate::execution::Event;
use crate::scanning::abduction::effect::{Cut, Effect, End, UnknownCall, Yield};
use crate::scanning::abduction::path::{Application, BiState, Mode, Stepped, SummaryCall};
use crate::stop::Reason;
use crate::{InputOrigin, Memory, Step};

const CALL_DEPTH: u32 = 200;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    pub(in crate::scanning) fn step(&mut self, bi_state: &mut BiState<'c, M>) -> Step<Stepped> {
        let instruction = bi_state.run.frame.instruction();
        if bi_state.mode == Mode::Patient {
            self.look_for_threshold(bi_state);
        }
        match instruction {
            Instruction::Branch(condition, target) => return bi_state.branch(condition, *target),
            Instruction::Assume { condition, truth, next } => {
                return bi_state.assume(condition, *truth, *next);
            }
            Instruction::Vanish => return Ok(Stepped::Ended(End::Excluded)),
            _ => {}
        }
        let event = match bi_state.run.step() {
            Ok(event) => event,
            Err(stop) if matches!(*stop.0, Reason::UnknownCallee) => {
                return self.call_through_unknown(bi_state);
            }
            Err(stop) => {
                if matches!(*stop.0, Reason::Fault(_)) {
                    bi_state.note_action(instruction, Yield::Fault);
                }
                return Err(stop);
            }
        };
        let run = &mut bi_state.run;
        let assigned =
            || instruction.target().and_then(|slot| run.frame.variables[slot as usize].clone());
        match (event, instruction) {
            (Event::Next, Instruction::Action { .. }) => {
                let result = assigned().map_or(Yield::Nothing, Yield::Value);
                bi_state.note_action(instruction, result);
            }
            (Event::Next, Instruction::Allocate(_)) => {
                let pointer = assigned().unwrap_or(Term::Null);
                bi_state.origins.note_birth(&pointer, bi_state.at);
                bi_state.effects.push(Effect::Allocate(pointer));
            }
            (Event::Next, _) => {}
            (Event::Proof, _) => run.frame.at += 1,
            (Event::Finished, _) => return Ok(Stepped::Ended(End::Return(run.operand()))),
            (Event::Request(request), _) => return self.answer(bi_state, request),
            (Event::Input(domain), _) => {
                let origin = InputOrigin::Asked(*run.frame.site());
                run.complete_with_symbol(run.input_name(), domain, origin);
                bi_state.note_input();
            }
            (Event::Call(callee), _) => return self.call(bi_state, callee),
        }
        Ok(Stepped::Going)
    }

    fn answer(&self, bi_state: &mut BiState<'c, M>, request: Request) -> Step<Stepped> {
        match request {
            Request::Exit => return Ok(Stepped::Ended(End::Exit)),
            Request::Abort => return Ok(Stepped::Ended(End::Abort)),
            Request::AllocationFails => {
                let fails = bi_state.draw_allocation(true);
                bi_state.run.complete_with_input(fails);
                bi_state.note_input();
            }
            Request::Read => {
                let call = UnknownCall {
                    callee: None,
                    arguments: Vec::new(),
                    is_users: false,
                    is_optional: false,
                };
                let byte =
                    bi_state.call_unknown(call, Domain::Of(Type::Machine(IntType::signed(9))));
                let is_byte = Term::Int(-1).less_equal(&byte);
                bi_state.run.cx.assume(&is_byte)?;
                bi_state.effects.push(Effect::Assume(is_byte));
                bi_state.run.complete(byte);
            }
            _ => {
                if request == Request::IsConcrete && !bi_state.run.operand().is_concrete() {
                    bi_state.effects.push(Effect::Symbolic(bi_state.run.operand()));
                }
                bi_state.run.answer_symbolically(request, false)?;
            }
        }
        Ok(Stepped::Going)
    }

    fn call_through_unknown(&self, bi_state: &mut BiState<'c, M>) -> Step<Stepped> {
        let callee = match bi_state.run.frame.instruction() {
            Instruction::Call { callee: Callee::Through(pointer), .. } => {
                Some(bi_state.run.evaluate(pointer)?)
            }
            _ => None,
        };
        Ok(self.call_unknown(bi_state, callee, Domain::Any))
    }

    fn call_unknown(
        &self,
        bi_state: &mut BiState<'c, M>,
        callee: Option<Term>,
        result: Domain,
    ) -> Stepped {
        let call = UnknownCall {
            is_users: callee.is_some() || !bi_state.run.frame.body.library,
            is_optional: self.is_optional_in_a_callee(bi_state),
            callee,
            arguments: bi_state.run.arguments.clone(),
        };
        let result = bi_state.call_unknown(call, result);
        bi_state.run.complete(result);
        Stepped::Going
    }

    /// Whether one of the running callees could have returned without coming here.
    fn is_optional_in_a_callee(&self, bi_state: &BiState<'c, M>) -> bool {
        let mut callees = bi_state.run.frames().take(bi_state.run.depth as usize);
        callees
            .any(|frame| !frame.body.library && self.scanner.flow(frame.body).is_optional(frame.at))
    }

    fn call(&mut self, bi_state: &mut BiState<'c, M>, callee: ProcedureId) -> Step<Stepped> {
        let Some(body) = self.scanner.code.body(callee) else {
            return Ok(self.call_unknown(
                bi_state,
                None,
                self.scanner.code.procedure(callee).result,
            ));
        };
        self.note_call(bi_state, callee);
        bi_state.is_in_dead_end |= !body.library && !self.scanner.may_return[callee];
        // Concrete arguments may lead a loop past the bound at which its summary stops.
        let is_specific = bi_state.run.arguments.iter().any(|argument| {
            argument.is_concrete()
                && !matches!(argument, Term::Null | Term::Int(0 | 1) | Term::Pointer(0, 0))
        });
        let must_execute = std::mem::take(&mut bi_state.must_execute)
            || bi_state.mode == Mode::Patient
            || bi_state.run.depth == 0 && self.is_at_fault(bi_state)
            || self.undescribed.contains(&(bi_state.at, callee));
        if !must_execute
            && let Some(summary) = self.scanner.summary_for(self.procedure, callee)
            && !(summary.has_cuts && is_specific)
        {
            let is_optional = self.is_optional_in_a_callee(bi_state);
            let variables = std::mem::take(&mut bi_state.run.frame.variables);
            let (flow, before) = (self.scanner.flow(body), bi_state.clone());
            bi_state.run.frame.variables = variables;
            bi_state.applying =
                Application::new(SummaryCall { callee, summary, flow, is_optional, before });
        }
        if bi_state.applying.is_some() {
            return Ok(Stepped::Going);
        }
        if bi_state.run.depth >= CALL_DEPTH {
            return Ok(Stepped::Ended(End::Cut(Cut::Length)));
        }
        if !bi_state.run.frames().any(|frame| frame.body.procedure == Some(callee)) {
            bi_state.run.forks.forget(callee);
        }
        if body.library && !bi_state.run.frame.body.library {
            bi_state.library_arguments.clone_from(&bi_state.run.arguments);
        }
        bi_state.run.enter(callee).map(|()| Stepped::Going)
    }
}
