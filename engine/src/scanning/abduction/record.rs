//! Branches, assumptions and actions, each with the effect that a summary will need.

use gillie_gil::{Domain, Type};
use gillie_solver::Term;

use super::effect::{Effect, End, Yield, truth_for_null};
use super::origins::is_literal_null;
use super::path::{BiState, Stepped};
use crate::code::{Instruction, Node};
use crate::stop::Reason;
use crate::{Memory, Step};

impl<M: Memory> BiState<'_, M> {
    /// As the interpreter's branch, but it tells a fork on the test from one inside the test.
    pub(in crate::scanning) fn branch(&mut self, condition: &Node, target: usize) -> Step<Stepped> {
        if self.allocations.is_untested() && !self.run.frame.body.library {
            let (variables, mut tests_null) = (&self.run.frame.variables, false);
            condition.each_slot(&mut |slot| {
                tests_null |= variables[slot as usize].as_ref().is_some_and(is_literal_null)
            });
            if tests_null {
                self.note_tested();
            }
        }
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

    pub(in crate::scanning) fn assume(
        &mut self,
        condition: &Node,
        truth: bool,
        next: usize,
    ) -> Step<Stepped> {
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
    pub(in crate::scanning) fn note_decided(&mut self, fact: Term) {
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

    pub(in crate::scanning) fn note_action(&mut self, instruction: &Instruction<M>, result: Yield) {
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

    pub(in crate::scanning) fn note_input(&mut self) {
        if let Some(given) = self.run.inputs.iter().next() {
            self.effects.push(Effect::Input(given.clone()));
        }
    }
}
