//! What a front end knows of a procedure that bears on blame, and that its commands do not show.
//!
//! Hints are commands `%hint := ["name", operands…]` at the end of a body, where no path goes, so
//! they survive GIL's text form and mean nothing to the other analyses. `docs/gil.md` lists them.

use rustc_hash::FxHashSet;

use crate::Memory;
use crate::code::{Body, Instruction, Node, Slot};

#[derive(Default)]
pub(super) struct Hints<'c> {
    /// Only the program's own code can name the procedure.
    pub(super) is_internal: bool,
    /// The program starts here, with arguments of which this holds.
    pub(super) entry: Option<&'c Node>,
    /// The parameters that are meant to have only some named values.
    pub(super) enums: Vec<Slot>,
    /// The branches that choose a case of a `switch`, and those that a macro wrote.
    pub(super) switch_tests: FxHashSet<usize>,
    pub(super) macro_tests: FxHashSet<usize>,
}

impl<'c> Hints<'c> {
    pub(super) fn of<M: Memory>(body: &'c Body<M>) -> Hints<'c> {
        // The very last instruction is the one that catches a path that runs off the end.
        let written = body.instructions.iter().rev().skip(1).map_while(|last| match last {
            Instruction::Assign(slot, Node::List(items))
                if body.variables[*slot as usize].as_str() == "%hint" =>
            {
                items.split_first()
            }
            _ => None,
        });
        let mut hints = Hints::default();
        for (name, operands) in written {
            let Node::Constant(name) = name else { continue };
            match name.as_str() {
                Some("internal") => hints.is_internal = true,
                Some("entry") => hints.entry = operands.first(),
                Some("enums") => hints.enums.extend(operands.iter().filter_map(slot)),
                Some("switch") => hints.switch_tests.extend(operands.iter().filter_map(index)),
                Some("macro") => hints.macro_tests.extend(operands.iter().filter_map(index)),
                _ => {}
            }
        }
        hints
    }
}

fn slot(node: &Node) -> Option<Slot> {
    if let Node::Variable(slot) = node { Some(*slot) } else { None }
}

fn index(node: &Node) -> Option<usize> {
    if let Node::Constant(number) = node { number.as_i128()?.try_into().ok() } else { None }
}
