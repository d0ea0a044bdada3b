//! Lets a path that was cut go on, by skipping what could not be followed.
//!
//! A region of the scanned procedure, such as a call or a loop, is replaced by the most that it
//! could do: each variable that it assigns gets any value, and the memory that it can reach is
//! forgotten. The path then goes on from each of the region's exits. The widened paths
//! over-approximate the real ones, so a fault that all of them meet is one that the cut path meets.

use gillie_gil::Domain;
use gillie_solver::Term;

use super::Scanner;
use super::path::{Cut, Mode, Scout};
use super::ways::Way;
use crate::Memory;
use crate::code::{Callee, Instruction, Node, Slot};

impl<M: Memory> Scanner<'_, M> {
    /// The least region that gets a cut path any further.
    pub(super) fn region_to_skip(&self, scout: &Scout<'_, M>, why: Cut) -> Vec<usize> {
        let is_at_test = matches!(scout.own_instruction(), Instruction::Branch(..));
        let is_round_a_loop = why == Cut::Length
            || why == Cut::Bound && is_at_test
            || scout.widened_at.iter().any(|at| *at == scout.at);
        match is_round_a_loop {
            true => self.flow(scout.body).outermost_loop(scout.at).to_vec(),
            false => vec![scout.at],
        }
    }

    /// The paths that go on from a cut. There are none if it is in a loop that has no exit.
    pub(super) fn widen<'c>(&self, scout: &Scout<'c, M>, why: Cut) -> Vec<Scout<'c, M>> {
        self.skip(scout, &self.region_to_skip(scout, why))
    }

    /// The paths that go on from the exits of a region that has the current instruction in it.
    pub(super) fn skip<'c>(&self, scout: &Scout<'c, M>, region: &[usize]) -> Vec<Scout<'c, M>> {
        let mut scout = scout.clone();
        while let Some(caller) = scout.run.callers.pop() {
            scout.run.frame = caller;
        }
        (scout.run.depth, scout.applying, scout.call, scout.must_execute) = (0, None, None, false);
        (scout.mode, scout.forks_here, scout.instructions, scout.need_count) =
            (Mode::Widened, 0, 0, 0);
        scout.widened_at.push(scout.at);
        self.forget_all_that_changes(&mut scout, region);

        let flow = self.flow(scout.body);
        let exits = flow.exits_of(region);
        let mut onward = Vec::new();
        for &exit in &exits {
            let mut side = scout.clone();
            // No trail may be the beginning of another.
            side.run.take_side(&Term::Bool(true), true);
            scout.run.take_side(&Term::Bool(false), false);
            for &at in region {
                let inner = |to: &usize| region.len() > 1 || *to == exit;
                for to in side.body.instructions[at].successors(at).filter(inner) {
                    side.ways.go(Way { at, jumps: to != at + 1 });
                }
            }
            side.at = exit;
            if exit == flow.exit() {
                side.at = scout.at;
                side.has_left = true;
            }
            side.run.frame.at = side.at;
            onward.push(side);
        }
        onward
    }

    fn forget_all_that_changes(&self, scout: &mut Scout<'_, M>, region: &[usize]) {
        let body = scout.body;
        let instructions = || region.iter().map(|at| &body.instructions[*at]);
        let may_write = |instruction: &Instruction<M>| {
            matches!(
                instruction,
                Instruction::Call { .. } | Instruction::Action { target: None, .. }
            )
        };
        if instructions().any(may_write) {
            let mut reached = Vec::new();
            for operand in instructions().flat_map(Instruction::operands) {
                each_slot(operand, &mut |slot| {
                    reached.extend(scout.run.frame.variables[slot as usize].clone())
                });
            }
            scout.escapes.surrender(&mut scout.run, &reached);
        }
        for instruction in instructions() {
            let domain = match instruction {
                Instruction::Call { callee: Callee::Direct(callee), .. } if region.len() == 1 => {
                    self.code.procedure(*callee).result
                }
                _ => Domain::Any,
            };
            if let Some(slot) = instruction.target() {
                scout.run.frame.variables[slot as usize] = Some(scout.run.cx.fresh(domain));
            }
        }
    }
}

/// Visits the variables that an expression reads.
pub(super) fn each_slot(node: &Node, visit: &mut impl FnMut(Slot)) {
    match node {
        Node::Variable(slot) => visit(*slot),
        _ => parts(node).into_iter().for_each(|part| each_slot(part, visit)),
    }
}

/// The operands of an expression.
pub(super) fn parts(node: &Node) -> Vec<&Node> {
    match node {
        Node::Constant(_) | Node::Variable(_) | Node::Undefined => Vec::new(),
        Node::Unary(_, operand) => vec![&operand.0],
        Node::Binary(_, operands) => vec![&operands.0, &operands.1],
        Node::Conditional(parts) => parts.iter().collect(),
        Node::List(items) => items.iter().collect(),
    }
}
