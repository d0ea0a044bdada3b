//! Finds a buffer that is too short whatever the length of what goes into it.
//!
//! A copy of a string into `strlen` bytes faults on every path that is followed, but the paths that
//! were cut are ways out, and widening forgets that the two loops have one length. So a procedure
//! that never returned is explored again with many more rounds. The cut paths are then taken to
//! fault too, if the access passes its block by the same distance for every number of rounds, and
//! no path computed anything that is not affine in that number or compared it with a far number.

use gillie_gil::{Binary, Kind};

use super::explore::Exploration;
use crate::Memory;
use crate::code::Node;
use crate::scanning::abduction::effect::Allocations;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::{BiState, Ended};

pub(in crate::scanning) const PATIENT_UNROLL: u32 = 40;
/// Two numbers that are further apart might not meet within that many rounds.
const NEAR: u128 = 32;

/// Whether only paths that were cut at the bound may keep an overrun from being reported.
pub(in crate::scanning) fn is_deserved<M: Memory>(
    all: &[Ended<'_, M>],
    is_reported: impl Fn(usize) -> bool,
) -> bool {
    let overruns = |path: &Ended<'_, M>| matches!(path.end, End::Fault(Kind::OutOfBounds));
    all.iter().any(|path| overruns(path) && !is_reported(path.bi_state.at))
        && all.iter().any(|path| matches!(path.end, End::Cut(Cut::Bound)))
        && all
            .iter()
            .filter(|path| path.bi_state.allocations == Allocations::Succeeded)
            .all(|path| !matches!(path.end, End::Cut(Cut::Gap(_))) && !path.surely_returns())
}

/// Whether each of many paths passes the end of a block at this instruction, and by one distance.
pub(in crate::scanning) fn overruns_alike<M: Memory>(all: &[Ended<'_, M>], at: usize) -> bool {
    let here = all
        .iter()
        .filter(|path| path.bi_state.at == at && matches!(path.end, End::Fault(Kind::OutOfBounds)));
    let excess = |path: &Ended<'_, M>| {
        path.bi_state.run.cx.path.simplify(path.fault.as_ref()?.excess.as_ref()?).as_i128()
    };
    let excesses: Vec<Option<i128>> = here.map(excess).collect();
    excesses.len() as u128 > NEAR
        && excesses[0].is_some_and(|excess| excess > 0)
        && excesses.iter().all(|excess| *excess == excesses[0])
}

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// Looks at the instruction that a patient path is about to execute.
    pub(in crate::scanning) fn look_for_threshold(&mut self, bi_state: &BiState<'c, M>) {
        let frame = &bi_state.run.frame;
        let integer = |node: &Node| node.quick_value(&frame.variables)?.as_i128();
        let mut operands = frame.instruction().operands().iter();
        self.has_seen_threshold |= !frame.body.library
            && bi_state.run.trail.length > 0
            && operands.any(|operand| has_threshold(operand, &integer));
    }
}

fn has_threshold(node: &Node, integer: &impl Fn(&Node) -> Option<i128>) -> bool {
    use Binary::*;
    let here = match node {
        Node::Binary(operator, operands) => {
            integer(&operands.0).zip(integer(&operands.1)).is_some_and(|(left, right)| {
                match operator {
                    Add | Subtract | Multiply => false,
                    // A count that is compared with 0 or another count moves away from it.
                    Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
                        left.abs_diff(right) > NEAR
                            && left.unsigned_abs().max(right.unsigned_abs())
                                > u128::from(PATIENT_UNROLL) + 2
                    }
                    _ => true,
                }
            })
        }
        _ => false,
    };
    here || node.parts().into_iter().any(|part| has_threshold(part, integer))
}
