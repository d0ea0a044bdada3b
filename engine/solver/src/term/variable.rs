//! Symbols.

use gillie_gil::{Domain, Type};

use super::{Op, Term};

/// A symbol of one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable {
    pub(crate) id: u32,
    pub(crate) domain: Domain,
    /// If it is a pointer, its block is at most this.
    pub(crate) newest_block: i64,
}

impl Variable {
    pub(crate) fn new(id: u32, domain: Domain, newest_block: i64) -> Variable {
        let may_point = matches!(domain, Domain::Any | Domain::Of(Type::Pointer));
        Variable { id, domain, newest_block: if may_point { newest_block.max(0) } else { 0 } }
    }

    /// Counts up from 0 along a path.
    pub fn id(self) -> u32 {
        self.id
    }

    pub fn domain(self) -> Domain {
        self.domain
    }

    pub fn term(self) -> Term {
        Term::leaf(Op::Variable(self))
    }

    /// Whether a value with no symbols lies in its domain.
    pub(crate) fn admits(self, value: &Term) -> bool {
        let is_in_domain = match self.domain {
            Domain::Of(named) => value.has_type(named) == Term::Bool(true),
            Domain::Any => *value != Term::Uninit,
            Domain::Data => *value != Term::Uninit && !holds_pointer(value),
        };
        is_in_domain && value.block().interval().high <= self.newest_block.into()
    }

    pub(crate) fn sort(self) -> Option<Type> {
        match self.domain {
            Domain::Of(named) if named.machine().is_some() => Some(Type::Int),
            Domain::Of(named) => Some(named),
            Domain::Any | Domain::Data => None,
        }
    }
}

fn holds_pointer(value: &Term) -> bool {
    let is_pointer = |term: &Term| term.sort() == Some(Type::Pointer);
    is_pointer(value) || value.find(|part| part.args().iter().any(is_pointer)).is_some()
}

impl Term {
    /// The symbol that this is, or is a cast of.
    pub fn as_variable(&self) -> Option<Variable> {
        match self.op() {
            Op::Variable(variable) => Some(*variable),
            Op::Cast(_) => match self.args()[0].op() {
                Op::Variable(variable) => Some(*variable),
                _ => None,
            },
            _ => None,
        }
    }
}
