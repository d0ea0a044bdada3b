//! Where the nulls and the pointers to new blocks in a procedure's variables came from.
//!
//! Blame asks whether the procedure made a null itself or was handed it by a callee, and whether it
//! returns its own local or a call's result. Values do not say, so a path follows that beside them.

use gillie_gil::Type;
use gillie_solver::Term;

use crate::Memory;
use crate::code::{Instruction, Node, Slot};

type Variables = [Option<Term>];

#[derive(Clone, Default)]
pub(in crate::scanning) struct Origins {
    /// The blocks made on this path, each with the procedure's instruction that led to it.
    births: imbl::OrdMap<i64, usize>,
    /// The variables whose null, or pointer to such a block, was the result of a call.
    borrowed: imbl::OrdSet<Slot>,
    /// The places where the procedure's text stored a null, and whether that was its own.
    stored_nulls: imbl::OrdMap<Term, bool>,
    /// The variables that hold what came of the call in which an allocation failed.
    failed: imbl::OrdSet<Slot>,
    has_failed: bool,
    /// Whether a test in the procedure's own text has read one of them, or a null since the failure.
    pub(in crate::scanning) has_seen_failure: bool,
}

/// Whether a value is, or has a case that is, a null written as such, and not a symbol.
pub(in crate::scanning) fn is_literal_null(value: &Term) -> bool {
    let is_zero = |block: &Term| *block == Term::Int(0);
    match value {
        Term::Null | Term::Pointer(0, _) => true,
        _ if value.sort() != Some(Type::Pointer) || value.is_partial() => false,
        _ => {
            let block = value.block();
            is_zero(&block) || block.as_ite().is_some_and(|it| is_zero(&it.1) || is_zero(&it.2))
        }
    }
}

impl Origins {
    pub(in crate::scanning) fn note_birth(&mut self, pointer: &Term, at: usize) {
        if let Term::Int(block) = pointer.block() {
            self.births.insert(block, at);
        }
    }

    /// The instruction that led to the block that a value points into, if this path made it.
    pub(in crate::scanning) fn birth_of(&self, value: &Term) -> Option<usize> {
        let is_pointer = value.sort() == Some(Type::Pointer) && !value.is_partial();
        let Term::Int(block) = is_pointer.then(|| value.block())? else { return None };
        self.births.get(&block).copied()
    }

    pub(in crate::scanning) fn is_borrowed(&self, operands: &[Node]) -> bool {
        let mut is_borrowed = false;
        for operand in operands.iter().filter(|_| !self.borrowed.is_empty()) {
            operand.each_slot(&mut |slot| is_borrowed |= self.borrowed.contains(&slot));
        }
        is_borrowed
    }

    /// Whether one of the operands is a null that the procedure made.
    pub(in crate::scanning) fn has_own_null(
        &self,
        operands: &[Node],
        variables: &Variables,
    ) -> bool {
        operands.iter().any(|operand| match operand {
            Node::Constant(value) => is_literal_null(value),
            Node::Variable(slot) => {
                let value = variables.get(*slot as usize).and_then(Option::as_ref);
                value.is_some_and(is_literal_null) && !self.borrowed.contains(slot)
            }
            _ => operand
                .parts()
                .into_iter()
                .any(|part| self.has_own_null(std::slice::from_ref(part), variables)),
        })
    }

    /// Takes note of an instruction of the procedure's that is done, on a path with a failed allocation.
    pub(super) fn note_after_failure<M: Memory>(
        &mut self,
        instruction: &Instruction<M>,
        variables: &Variables,
    ) {
        let (mut reads_result, mut reads_null) = (false, false);
        for operand in instruction.operands() {
            operand.each_slot(&mut |slot| {
                reads_result |= self.failed.contains(&slot);
                reads_null |= variables[slot as usize].as_ref().is_some_and(is_literal_null);
            });
        }
        let is_the_call = !std::mem::replace(&mut self.has_failed, true);
        match (instruction, instruction.target()) {
            (Instruction::Branch(..), _) => self.has_seen_failure |= reads_result || reads_null,
            (_, Some(slot)) if is_the_call || reads_result => _ = self.failed.insert(slot),
            (_, Some(slot)) => _ = self.failed.remove(&slot),
            (_, None) => {}
        }
    }

    /// Takes note of an instruction of the procedure's that is done. `arguments` are an action's.
    pub(super) fn note<M: Memory>(
        &mut self,
        instruction: &Instruction<M>,
        variables: &Variables,
        arguments: &[Term],
    ) {
        let place = || arguments.iter().find(|it| it.sort() == Some(Type::Pointer));
        let Some(slot) = instruction.target() else {
            if let (Instruction::Action { arguments: operands, .. }, [_, .., value]) =
                (instruction, arguments)
                && is_literal_null(value)
                && let Some(place) = place()
            {
                let is_own = !self.is_borrowed(&operands[operands.len() - 1..]);
                self.stored_nulls.insert(place.clone(), is_own);
            }
            return;
        };
        let Some(value) = &variables[slot as usize] else { return };
        let is_null = is_literal_null(value);
        let is_borrowed = (is_null || self.birth_of(value).is_some())
            && match instruction {
                Instruction::Call { .. } => true,
                // A null in a block that the procedure had made is its own.
                Instruction::Action { .. } => {
                    let is_own = |place: &Term| {
                        self.stored_nulls
                            .get(place)
                            .copied()
                            .unwrap_or(self.birth_of(place).is_some())
                    };
                    is_null && !place().is_some_and(is_own)
                }
                _ => self.is_borrowed(instruction.operands()),
            };
        if is_borrowed {
            self.borrowed.insert(slot);
        } else if self.borrowed.contains(&slot) {
            self.borrowed.remove(&slot);
        }
    }
}
