//! Values for symbols.

use gillie_gil::Type;

use super::DeepMemo;
use crate::shared_map::SharedMap;
use crate::term::Memo;
use crate::{Term, Variable};

/// A value for every symbol, most of them by default.
#[derive(Clone, Default)]
pub(crate) struct Valuation {
    values: SharedMap<u32, Term>,
    evaluated: DeepMemo,
}

impl Valuation {
    /// The default for a symbol as one of this type. Pointers start apart, as most must be.
    pub fn default_for(variable: Variable, sort: Type) -> Term {
        match sort {
            Type::Pointer => Term::pointer(&Term::Int(-1 - i64::from(variable.id)), &Term::Int(0)),
            _ => Term::default_of(sort),
        }
    }

    pub fn get(&self, variable: Variable) -> Term {
        let default = || Valuation::default_for(variable, variable.sort().unwrap_or(Type::Null));
        self.values.get(&variable.id).cloned().unwrap_or_else(default)
    }

    pub fn set(&mut self, variable: Variable, value: Term) {
        self.values.insert(variable.id, value);
        self.evaluated = DeepMemo::default();
    }

    /// A term with no symbols, which is concrete unless it holds a hard quantifier or a huge value.
    pub fn evaluate(&self, term: &Term) -> Term {
        self.evaluated
            .with(term, |memo| term.substitute_with(&mut |variable| Some(self.get(variable)), memo))
    }

    pub fn satisfies(&self, condition: &Term) -> bool {
        self.evaluate(condition) == Term::Bool(true)
    }

    /// Whether the condition would hold if one symbol had another value.
    pub fn would_satisfy(&self, condition: &Term, changed: Variable, value: &Term) -> bool {
        let mut lookup =
            |variable| Some(if variable == changed { value.clone() } else { self.get(variable) });
        condition.substitute_with(&mut lookup, &mut Memo::default()) == Term::Bool(true)
    }
}
