//! A shortcut for expressions on symbolic integers that cannot fault.
//!
//! It borrows its operands and checks no types. It answers `None` at anything that might fault,
//! which the [evaluator](super::evaluator) then works out in full, and otherwise gives the same term.

use std::borrow::Cow;

use gillie_gil::{Binary, Type, Unary};
use gillie_solver::Term;

use crate::code::Node;

type Variables = [Option<Term>];

/// The value of an expression that computes an integer or moves a pointer.
pub(super) fn value(node: &Node, variables: &Variables) -> Option<Term> {
    let Node::Binary(Binary::PointerAdd, operands) = node else {
        return computed(node, variables);
    };
    let start = match &operands.0 {
        Node::Binary(Binary::PointerAdd, _) => Cow::Owned(value(&operands.0, variables)?),
        leaf => Cow::Borrowed(whole(leaf, Type::Pointer, variables)?),
    };
    Some(start.pointer_add(&*integer(&operands.1, variables)?))
}

/// The value of a condition that only compares integers.
pub(super) fn condition(node: &Node, variables: &Variables) -> Option<Term> {
    use Binary::*;
    let (operator, (left, right, _)) = match node {
        Node::Binary(operator, operands) => (operator, &**operands),
        Node::Unary(Unary::Not, operand) => return Some(condition(&operand.0, variables)?.not()),
        _ => return None,
    };
    let compare: fn(&Term, &Term) -> Term = match operator {
        And => return Some(condition(left, variables)?.and(&condition(right, variables)?)),
        Or => return Some(condition(left, variables)?.or(&condition(right, variables)?)),
        Equal => Term::equals,
        NotEqual => |left, right| left.equals(right).not(),
        Less => Term::less,
        LessEqual => Term::less_equal,
        Greater => |left, right| right.less(left),
        GreaterEqual => |left, right| right.less_equal(left),
        _ => return None,
    };
    Some(compare(&*integer(left, variables)?, &*integer(right, variables)?))
}

/// A constant or a variable of this type, with every bit set.
#[inline(always)]
fn whole<'a>(node: &'a Node, wanted: Type, variables: &'a Variables) -> Option<&'a Term> {
    let value = match node {
        Node::Constant(value) => value,
        Node::Variable(slot) => variables.get(*slot as usize)?.as_ref()?,
        _ => return None,
    };
    (value.sort() == Some(wanted) && !value.is_partial()).then_some(value)
}

#[inline(always)]
fn integer<'a>(node: &'a Node, variables: &'a Variables) -> Option<Cow<'a, Term>> {
    match node {
        Node::Constant(_) | Node::Variable(_) => {
            whole(node, Type::Int, variables).map(Cow::Borrowed)
        }
        _ => computed(node, variables).map(Cow::Owned),
    }
}

fn computed(node: &Node, variables: &Variables) -> Option<Term> {
    match node {
        Node::Unary(Unary::BoolToInt, operand) => {
            Some(condition(&operand.0, variables)?.bool_to_int())
        }
        Node::Unary(Unary::Wrap(range), operand) => {
            Some(integer(&operand.0, variables)?.wrap(*range))
        }
        Node::Unary(Unary::Checked(range), operand) => {
            let value = integer(&operand.0, variables)?;
            (value.fits(*range) == Term::Bool(true)).then(|| value.into_owned())
        }
        Node::Unary(Unary::BitNot, operand) => Some(integer(&operand.0, variables)?.bit_not()),
        Node::Unary(Unary::ShiftCount(_), _) => node.quick_value(variables),
        Node::Binary(operator, operands) => {
            let apply = operation(*operator)?;
            apply(&*integer(&operands.0, variables)?, &*integer(&operands.1, variables)?)
        }
        _ => None,
    }
}

type Operation = fn(&Term, &Term) -> Option<Term>;

fn operation(operator: Binary) -> Option<Operation> {
    fn is_count(count: &Term) -> bool {
        matches!(count, Term::Int(0..128))
    }
    Some(match operator {
        Binary::Add => |left, right| Some(left.add(right)),
        Binary::Subtract => |left, right| Some(left.add(&right.neg())),
        // Only a product of two large numbers can pass the limit on size.
        Binary::Multiply => |left, right| {
            let is_modest = |it: &Term| !it.is_concrete() || matches!(it, Term::Int(_));
            (is_modest(left) && is_modest(right)).then(|| left.mul(right))
        },
        Binary::BitAnd => |left, right| Some(left.bit_and(right)),
        Binary::BitOr => |left, right| Some(left.bit_or(right)),
        Binary::BitXor => |left, right| Some(left.bit_xor(right)),
        Binary::ShiftLeft => |left, count| is_count(count).then(|| left.shl(count)),
        Binary::ShiftRight => |left, count| is_count(count).then(|| left.shr(count)),
        _ => return None,
    })
}
