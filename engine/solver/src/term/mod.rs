//! Symbolic values, built only by constructors that simplify.

mod arithmetic;
mod bits;
mod boolean;
mod bounds;
mod closed;
mod compare;
mod count;
mod dynamic;
mod float;
mod function;
mod linear;
mod list;
mod list_equality;
mod node;
mod recent;
mod rope;
mod set;
mod show;
mod table;
mod traverse;
mod variable;

use gillie_gil::{Domain, Type, Value};
use num_bigint::BigInt;

pub(crate) use bits::ALL_BITS;
pub(crate) use dynamic::{TYPES, UNINIT_TAG, tag_of};
pub use function::{Definition, Function};
pub(crate) use linear::Linear;
pub use node::Node;
pub(crate) use node::{Op, deeper};
pub(crate) use traverse::Memo;
pub use variable::Variable;

use crate::numbers::{IntSet, Interval, Number};

/// A value that may depend on symbols.
///
/// Every constructor is total. An operand of the wrong type counts as its [`Term::cast`].
/// The canonical form, which lets `==` recognise most equal values:
/// - A value without symbols has one representation, inline if it fits.
/// - A sum is flat, with its atoms in order. Shifts and masks by constants become sums of bit
///   fields, and neighbouring fields of one value merge.
/// - A comparison says that a sum with no constant and no common factor lies in a set of intervals.
/// - A conjunction is flat and ordered; a disjunction is the negation of one.
/// - A list is a flat concatenation, with `len` and `rev` pushed inwards.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Null,
    Uninit,
    Bool(bool),
    Int(i64),
    /// Only above `i64::MAX`.
    Large(u64),
    /// A concrete block and offset.
    Pointer(i32, i64),
    Node(std::sync::Arc<Node>),
}

impl Term {
    #[inline]
    pub fn int(value: i128) -> Term {
        if let Ok(value) = i64::try_from(value) {
            Term::Int(value)
        } else if let Ok(value) = u64::try_from(value) {
            Term::Large(value)
        } else {
            Term::leaf(Op::Big(Box::new(Number::Small(value))))
        }
    }

    pub fn big(value: BigInt) -> Term {
        Term::number(value.into())
    }

    #[inline]
    pub(crate) fn number(value: Number) -> Term {
        match value {
            Number::Small(value) => Term::int(value),
            big => Term::leaf(Op::Big(Box::new(big))),
        }
    }

    pub fn string(text: &str) -> Term {
        Term::leaf(Op::String(text.into()))
    }

    pub fn from_value(value: &Value) -> Term {
        let big = |value: &BigInt| Term::big(value.clone());
        match value {
            Value::Null => Term::Null,
            Value::Uninit => Term::Uninit,
            Value::Bool(truth) => Term::Bool(*truth),
            Value::Int(value) => big(value),
            Value::Pointer { block, offset } => Term::pointer(&big(block), &big(offset)),
            Value::String(text) => Term::leaf(Op::String(text.clone())),
            Value::List(items) => {
                deeper(|| Term::list(items.iter().map(Term::from_value).collect()))
            }
            Value::Set(members) => Term::set(members.iter().map(big).collect()),
            Value::Type(named) => Term::leaf(Op::Type(*named)),
        }
    }

    /// The value of a concrete term. A partly uninitialised one is `Uninit`.
    pub fn to_value(&self) -> Option<Value> {
        if !self.is_concrete() {
            return None;
        }
        let big = |term: &Term| term.as_number().map(|number| number.to_big());
        Some(match (self, self.op()) {
            (Term::Null, _) => Value::Null,
            (Term::Uninit, _) | (_, Op::Partial) => Value::Uninit,
            (Term::Bool(truth), _) => Value::Bool(*truth),
            (Term::Pointer(..), _) | (_, Op::Pointer) => {
                Value::Pointer { block: big(&self.block())?, offset: big(&self.offset())? }
            }
            (_, Op::String(text)) => Value::String(text.clone()),
            (_, Op::Type(named)) => Value::Type(*named),
            (_, Op::List) => Value::List(deeper(|| {
                self.args().iter().map(Term::to_value).collect::<Option<_>>()
            })?),
            (_, Op::Set) => Value::Set(self.args().iter().map(big).collect::<Option<_>>()?),
            _ => Value::Int(big(self)?),
        })
    }

    #[inline]
    pub fn is_concrete(&self) -> bool {
        self.node().is_none_or(|node| node.concrete)
    }

    #[inline]
    pub fn as_i128(&self) -> Option<i128> {
        match self {
            Term::Int(value) => Some((*value).into()),
            Term::Large(value) => Some((*value).into()),
            _ => self.as_number()?.small(),
        }
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Number> {
        match (self, self.op()) {
            (Term::Int(value), _) => Some(Number::Small((*value).into())),
            (Term::Large(value), _) => Some(Number::Small((*value).into())),
            (_, Op::Big(value)) => Some((**value).clone()),
            _ => None,
        }
    }

    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        if let Term::Bool(truth) = self { Some(*truth) } else { None }
    }

    #[inline]
    pub fn as_type(&self) -> Option<Type> {
        if let Op::Type(named) = self.op() { Some(*named) } else { None }
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Op::String(text) = self.op() { Some(text) } else { None }
    }

    /// Its type, which for an integer is `Int`. `None` if that depends on symbols, or for `Uninit`.
    #[inline]
    pub fn sort(&self) -> Option<Type> {
        match self {
            Term::Null => Some(Type::Null),
            Term::Uninit => None,
            Term::Bool(_) => Some(Type::Bool),
            Term::Int(_) | Term::Large(_) => Some(Type::Int),
            Term::Pointer(..) => Some(Type::Pointer),
            Term::Node(node) => node.sort,
        }
    }

    /// Inclusive bounds on an integer that hold on every path.
    pub fn range(&self) -> (Option<i128>, Option<i128>) {
        (self.interval().least(), self.interval().greatest())
    }

    #[inline]
    pub(crate) fn interval(&self) -> Interval {
        match self {
            Term::Int(value) => Interval::point((*value).into()),
            Term::Large(value) => Interval::point((*value).into()),
            Term::Node(node) => node.interval,
            _ => Interval::ALL,
        }
    }

    /// As [`Term::interval`], and exact for the widest symbols too.
    pub(crate) fn possible_values(&self) -> IntSet {
        match self.op() {
            Op::Variable(Variable { domain: Domain::Of(named), .. })
                if let Some(int) = named.machine() =>
            {
                IntSet::of_type(int)
            }
            _ => IntSet::of(self.interval()),
        }
    }

    /// A mask of the bits of an integer that may be 1. Its sign stands for all higher bits.
    pub fn possible_ones(&self) -> i128 {
        self.node().map_or_else(|| self.as_i128().unwrap_or(-1), |node| node.possible_ones)
    }
}
