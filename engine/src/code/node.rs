//! Resolved expressions, and their evaluation where every operand is a concrete scalar.
//!
//! The shortcuts answer `None` on anything symbolic, huge or faulty, which the evaluator then
//! works out in full.

use gillie_gil::{Binary, IntType, Span, Unary};
use gillie_solver::Term;

use super::Slot;
use crate::limits::AddressSpace;

pub(crate) enum Node {
    Constant(Term),
    Variable(Slot),
    Unary(Unary, Box<(Node, Span)>),
    Binary(Binary, Box<(Node, Node, Span)>),
    Conditional(Box<[Node; 3]>),
    List(Box<[Node]>),
    /// Something that only an ill-formed program has.
    Undefined,
}

type Variables = [Option<Term>];

#[inline(always)]
fn integer_of(term: &Term) -> Option<i128> {
    match term {
        Term::Int(value) => Some(i128::from(*value)),
        Term::Large(value) => Some(i128::from(*value)),
        _ => None,
    }
}

impl Node {
    /// Its operands.
    pub(crate) fn parts(&self) -> Vec<&Node> {
        match self {
            Node::Constant(_) | Node::Variable(_) | Node::Undefined => Vec::new(),
            Node::Unary(_, operand) => vec![&operand.0],
            Node::Binary(_, operands) => vec![&operands.0, &operands.1],
            Node::Conditional(parts) => parts.iter().collect(),
            Node::List(items) => items.iter().collect(),
        }
    }

    /// Visits the variables that it reads.
    pub(crate) fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Node::Variable(slot) => visit(*slot),
            _ => self.parts().into_iter().for_each(|part| part.each_slot(visit)),
        }
    }

    #[inline(always)]
    fn leaf<'a>(&'a self, variables: &'a Variables) -> Option<&'a Term> {
        match self {
            Node::Constant(term) => Some(term),
            Node::Variable(slot) => variables.get(*slot as usize)?.as_ref(),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn quick_value(&self, variables: &Variables) -> Option<Term> {
        match self {
            Node::Constant(_) | Node::Variable(_) => self.leaf(variables).cloned(),
            _ => self.computed_value(variables),
        }
    }

    /// Its value where that lies, or else in `spare`.
    #[inline(always)]
    pub(crate) fn lend<'a>(
        &'a self,
        variables: &'a Variables,
        spare: &'a mut Option<Term>,
    ) -> Option<&'a Term> {
        match self {
            Node::Constant(_) | Node::Variable(_) => self.leaf(variables),
            _ => {
                *spare = self.computed_value(variables);
                spare.as_ref()
            }
        }
    }

    #[inline(always)]
    fn computed_value(&self, variables: &Variables) -> Option<Term> {
        use Binary::*;
        match self {
            Node::Binary(PointerAdd, _) => {
                self.pointer(variables).map(|(block, offset)| Term::Pointer(block, offset))
            }
            Node::Binary(
                And | Or | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual,
                _,
            )
            | Node::Unary(Unary::Not, _) => self.quick_truth(variables).map(Term::Bool),
            _ => {
                let value = self.computed_integer(variables)?;
                Some(i64::try_from(value).map_or_else(|_| Term::int(value), Term::Int))
            }
        }
    }

    fn moved(&self, distance: &Node, variables: &Variables) -> Option<(i32, i64)> {
        let (block, offset) = self.pointer(variables)?;
        Some((block, offset.checked_add(i64::try_from(distance.integer(variables)?).ok()?)?))
    }

    #[inline(always)]
    fn pointer(&self, variables: &Variables) -> Option<(i32, i64)> {
        if let Node::Binary(Binary::PointerAdd, operands) = self {
            return operands.0.moved(&operands.1, variables);
        }
        match self.leaf(variables)? {
            Term::Pointer(block, offset) => Some((*block, *offset)),
            _ => None,
        }
    }

    pub(crate) fn quick_truth(&self, variables: &Variables) -> Option<bool> {
        let (operator, (left, right, _)) = match self {
            Node::Binary(operator, operands) => (operator, &**operands),
            Node::Unary(Unary::Not, operand) => return Some(!operand.0.quick_truth(variables)?),
            _ => {
                let Term::Bool(truth) = self.leaf(variables)? else { return None };
                return Some(*truth);
            }
        };
        Some(match operator {
            Binary::And => left.quick_truth(variables)? && right.quick_truth(variables)?,
            Binary::Or => left.quick_truth(variables)? || right.quick_truth(variables)?,
            Binary::Equal => left.same_as(right, variables)?,
            Binary::NotEqual => !left.same_as(right, variables)?,
            Binary::Less => left.integer(variables)? < right.integer(variables)?,
            Binary::LessEqual => left.integer(variables)? <= right.integer(variables)?,
            Binary::Greater => left.integer(variables)? > right.integer(variables)?,
            Binary::GreaterEqual => left.integer(variables)? >= right.integer(variables)?,
            _ => return None,
        })
    }

    #[inline(always)]
    fn same_as(&self, other: &Node, variables: &Variables) -> Option<bool> {
        match self.integer(variables) {
            Some(left) => Some(left == other.integer(variables)?),
            None => Some(self.pointer(variables)? == other.pointer(variables)?),
        }
    }

    #[inline(always)]
    fn integer(&self, variables: &Variables) -> Option<i128> {
        match self {
            Node::Constant(_) | Node::Variable(_) => integer_of(self.leaf(variables)?),
            _ => self.computed_integer(variables),
        }
    }

    fn computed_integer(&self, variables: &Variables) -> Option<i128> {
        match self {
            Node::Unary(operator, operand) => operand.0.under(*operator, variables),
            Node::Binary(Binary::PointerDifference, operands) => {
                let (left, right) =
                    (operands.0.pointer(variables)?, operands.1.pointer(variables)?);
                const NEAR: (i128, i128) = AddressSpace::Bits32.near()[1];
                let is_near = |offset: i64| (NEAR.0..=NEAR.1).contains(&offset.into());
                (left.0 == right.0 && is_near(left.1) && is_near(right.1))
                    .then(|| i128::from(left.1) - i128::from(right.1))
            }
            Node::Binary(operator, operands) => arithmetic(
                *operator,
                operands.0.integer(variables)?,
                operands.1.integer(variables)?,
            ),
            Node::Conditional(parts) => {
                parts[if parts[0].quick_truth(variables)? { 1 } else { 2 }].integer(variables)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn under(&self, operator: Unary, variables: &Variables) -> Option<i128> {
        match (operator, self) {
            (Unary::BoolToInt, _) => self.quick_truth(variables).map(i128::from),
            // The product of two 64-bit words can pass 128 signed bits, but its low bits are right.
            (Unary::Wrap(range), Node::Binary(Binary::Multiply, operands)) if range.bits <= 64 => {
                let (left, right) =
                    (operands.0.integer(variables)?, operands.1.integer(variables)?);
                Some(range.wrap_small(left.wrapping_mul(right)))
            }
            (Unary::Wrap(range), _) if range.bits <= 64 => {
                Some(range.wrap_small(self.integer(variables)?))
            }
            (Unary::Checked(range), _) => held(range, self.integer(variables)?),
            (Unary::ShiftCount(width), _) => {
                self.integer(variables).filter(|count| (0..i128::from(width)).contains(count))
            }
            (Unary::Negate, _) => self.integer(variables)?.checked_neg(),
            (Unary::BitNot, _) => Some(!self.integer(variables)?),
            _ => None,
        }
    }
}

#[inline(always)]
fn held(range: IntType, value: i128) -> Option<i128> {
    (range.bits <= 64 && range.wrap_small(value) == value).then_some(value)
}

#[inline(always)]
fn arithmetic(operator: Binary, left: i128, right: i128) -> Option<i128> {
    let narrow = i64::try_from(left).ok().zip(i64::try_from(right).ok());
    let count = || u32::try_from(right).ok().filter(|count| *count < 64);
    match (operator, narrow) {
        (Binary::Add, _) => left.checked_add(right),
        (Binary::Subtract, _) => left.checked_sub(right),
        (Binary::Multiply, Some((left, right))) => Some(i128::from(left) * i128::from(right)),
        (Binary::Divide, Some((left, right))) => left.checked_div(right).map(i128::from),
        (Binary::Remainder, Some((left, right))) => left.checked_rem(right).map(i128::from),
        (Binary::Divide, None) => left.checked_div(right),
        (Binary::Remainder, None) => left.checked_rem(right),
        (Binary::CheckedRemainder(_), Some((left, right))) if right > 0 => {
            Some(i128::from(left % right))
        }
        (Binary::BitAnd, _) => Some(left & right),
        (Binary::BitOr, _) => Some(left | right),
        (Binary::BitXor, _) => Some(left ^ right),
        (Binary::ShiftRight, _) => Some(left >> count()?),
        (Binary::ShiftLeft, _) => Some(i128::from(u64::try_from(left).ok()?) << count()?),
        (Binary::CheckedShiftLeft(range), _) if right < i128::from(range.bits) => {
            held(range, i128::from(u64::try_from(left).ok()?) << count()?)
        }
        _ => None,
    }
}
