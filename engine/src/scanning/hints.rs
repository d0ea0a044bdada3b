//! What a front end knows of a procedure that bears on blame, and that its commands do not show.
//!
//! Hints are commands `%hint := ["name", operands…]` at the end of a body, where no path goes, so
//! they survive GIL's text form and mean nothing to the other analyses. `docs/gil.md` lists them.

use std::sync::Arc;

use gillie_solver::Term;
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

use crate::Memory;
use crate::code::{Body, Instruction, Node, Slot};

#[derive(Default)]
pub(super) struct Hints {
    /// Only the program's own code can name the procedure.
    pub(super) is_internal: bool,
    /// The program starts here, with arguments of which the hint at this index has a condition.
    pub(super) entry: Option<usize>,
    /// The parameters that are meant to have only some named values.
    pub(super) enums: Vec<Slot>,
    /// The branches that choose a case of a `switch`, and those that a macro wrote.
    pub(super) switch_tests: FxHashSet<usize>,
    pub(super) macro_tests: FxHashSet<usize>,
    /// The branches whose jump says the opposite of what it seems to about their text.
    pub(super) negated_tests: FxHashSet<usize>,
    /// For a branch on an enum, its values.
    pub(super) members: FxHashMap<usize, Arc<[Term]>>,
    pub(super) buffers: Vec<Buffer>,
}

/// Two parameters that stand for an array.
pub(super) struct Buffer {
    pub(super) start: Slot,
    pub(super) length: Slot,
    pub(super) element_size: i128,
}

impl Hints {
    pub(super) fn of<M: Memory>(body: &Body<M>) -> Hints {
        // The very last instruction is the one that catches a path that runs off the end.
        let written =
            body.instructions.iter().enumerate().rev().skip(1).map_while(|(at, last)| match last {
                Instruction::Assign(slot, Node::List(items))
                    if body.variables[*slot as usize].as_str() == "%hint" =>
                {
                    items.split_first().map(|hint| (at, hint))
                }
                _ => None,
            });
        let mut hints = Hints::default();
        for (at, (name, operands)) in written {
            let Node::Constant(name) = name else { continue };
            match name.as_str() {
                Some("internal") => hints.is_internal = true,
                Some("entry") => hints.entry = Some(at),
                Some("enums") => hints.enums.extend(operands.iter().filter_map(slot)),
                Some("switch") => hints.switch_tests.extend(operands.iter().filter_map(index)),
                Some("macro") => hints.macro_tests.extend(operands.iter().filter_map(index)),
                Some("negated") => hints.negated_tests.extend(operands.iter().filter_map(index)),
                Some("members") => {
                    let [Node::Constant(values), tests @ ..] = operands else { continue };
                    let values: Arc<[Term]> = values.as_items().into_iter().flatten().collect();
                    hints
                        .members
                        .extend(tests.iter().filter_map(index).map(|at| (at, values.clone())));
                }
                Some("buffer") => hints.buffers.extend(buffer(operands)),
                _ => {}
            }
        }
        hints
    }

    /// What holds of the arguments with which the program starts.
    pub(super) fn valid_arguments<'c, M: Memory>(&self, body: &'c Body<M>) -> Option<&'c Node> {
        let Instruction::Assign(_, Node::List(items)) = &body.instructions[self.entry?] else {
            return None;
        };
        items.get(1)
    }
}

fn slot(node: &Node) -> Option<Slot> {
    if let Node::Variable(slot) = node { Some(*slot) } else { None }
}

fn index(node: &Node) -> Option<usize> {
    if let Node::Constant(number) = node { number.as_i128()?.try_into().ok() } else { None }
}

fn buffer(operands: &[Node]) -> Option<Buffer> {
    let [start, length, size] = operands else { return None };
    Some(Buffer { start: slot(start)?, length: slot(length)?, element_size: index(size)? as i128 })
}
