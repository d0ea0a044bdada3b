//! Lets a path that was cut go on, by skipping what could not be followed.
//!
//! A region of the scanned procedure, such as a call or a loop, is replaced by the most that it
//! could do: each variable that it assigns gets any value, and the memory that it can reach is
//! forgotten. The path then goes on from each of the region's exits. The widened paths
//! over-approximate the real ones that leave the region. So if the program cannot stop inside it, a
//! fault that all of them meet is one that the cut path meets.

use gillie_gil::{Domain, Request};
use gillie_solver::Term;

use crate::Memory;
use crate::code::{Body, Callee, Instruction};
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::Cut;
use crate::scanning::abduction::path::{BiState, Mode};
use crate::scanning::abduction::ways::Way;

impl<M: Memory> Scanner<'_, M> {
    /// The least region that gets a cut path any further.
    pub(in crate::scanning) fn region_to_skip(
        &self,
        bi_state: &BiState<'_, M>,
        why: Cut,
    ) -> Vec<usize> {
        let is_at_test = matches!(bi_state.own_instruction(), Instruction::Branch(..));
        let is_round_a_loop = why == Cut::Length
            || why == Cut::Bound && is_at_test
            || bi_state.widened_at.iter().any(|at| *at == bi_state.at);
        match is_round_a_loop {
            true => self.flow(bi_state.body).outermost_loop(bi_state.at).to_vec(),
            false => vec![bi_state.at],
        }
    }

    /// Whether the program may exit or abort in a region.
    pub(in crate::scanning) fn may_stop_in(&self, body: &Body<M>, region: &[usize]) -> bool {
        region.iter().any(|at| match &body.instructions[*at] {
            Instruction::Host { request: Request::Exit | Request::Abort, .. } => true,
            Instruction::Call { callee: Callee::Direct(callee), .. } => {
                self.calls.may_stop[*callee]
            }
            _ => false,
        })
    }

    /// The paths that go on from a cut. There are none if it is in a loop that has no exit.
    pub(in crate::scanning) fn widen<'c>(
        &self,
        bi_state: &BiState<'c, M>,
        why: Cut,
    ) -> Vec<BiState<'c, M>> {
        self.skip(bi_state, &self.region_to_skip(bi_state, why))
    }

    /// The paths that go on from the exits of a region that has the current instruction in it.
    pub(in crate::scanning) fn skip<'c>(
        &self,
        bi_state: &BiState<'c, M>,
        region: &[usize],
    ) -> Vec<BiState<'c, M>> {
        let mut bi_state = bi_state.clone();
        while let Some(caller) = bi_state.run.callers.pop() {
            bi_state.run.frame = caller;
        }
        (bi_state.run.depth, bi_state.applying, bi_state.call, bi_state.must_execute) =
            (0, None, None, false);
        (bi_state.mode, bi_state.forks_here, bi_state.instructions, bi_state.need_count) =
            (Mode::Widened, 0, 0, 0);
        bi_state.is_in_dead_end = false;
        bi_state.widened_at.push(bi_state.at);
        self.forget_all_that_changes(&mut bi_state, region);

        let flow = self.flow(bi_state.body);
        let exits = flow.exits_of(region);
        let mut onward = Vec::new();
        for &exit in &exits {
            let mut side = bi_state.clone();
            // No trail may be the beginning of another.
            side.run.take_side(&Term::Bool(true), true);
            bi_state.run.take_side(&Term::Bool(false), false);
            for &at in region {
                let inner = |to: &usize| region.len() > 1 || *to == exit;
                for to in side.body.instructions[at].successors(at).filter(inner) {
                    side.ways.go(Way { at, jumps: to != at + 1 });
                }
            }
            side.at = exit;
            if exit == flow.exit() {
                side.at = bi_state.at;
                side.has_left = true;
            }
            side.run.frame.at = side.at;
            onward.push(side);
        }
        onward
    }

    /// The paths that go on after the loop of a callee that a path stands in. There are none if the
    /// loop may return or stop the program.
    pub(super) fn skip_loop_of_callee<'c>(&self, bi_state: &BiState<'c, M>) -> Vec<BiState<'c, M>> {
        let (body, at) = (bi_state.run.frame.body, bi_state.run.frame.at);
        if bi_state.run.depth == 0 || bi_state.applying.is_some() || body.library {
            return Vec::new();
        }
        let (flow, mut skipping) = (self.flow(body), bi_state.clone());
        let region = flow.outermost_loop(at);
        let exits = flow.exits_of(region);
        if region.len() < 2 || exits.contains(&flow.exit()) || self.may_stop_in(body, region) {
            return Vec::new();
        }
        self.forget_all_that_changes(&mut skipping, region);
        let from_exit = |exit: usize| {
            let mut side = skipping.clone();
            side.run.take_side(&Term::Bool(true), true);
            skipping.run.take_side(&Term::Bool(false), false);
            side.run.frame.at = exit;
            side
        };
        exits.into_iter().map(from_exit).collect()
    }

    /// The region is in the running procedure.
    pub(super) fn forget_all_that_changes(&self, bi_state: &mut BiState<'_, M>, region: &[usize]) {
        let body = bi_state.run.frame.body;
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
                operand.each_slot(&mut |slot| {
                    reached.extend(bi_state.run.frame.variables[slot as usize].clone())
                });
            }
            bi_state.escapes.surrender(&mut bi_state.run, &reached);
        }
        for instruction in instructions() {
            let domain = match instruction {
                Instruction::Call { callee: Callee::Direct(callee), .. } if region.len() == 1 => {
                    self.code.procedure(*callee).result
                }
                _ => Domain::Any,
            };
            if let Some(slot) = instruction.target() {
                bi_state.run.frame.variables[slot as usize] = Some(bi_state.run.cx.fresh(domain));
            }
        }
    }
}
