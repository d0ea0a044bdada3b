//! A slice of a path as a question of its own, with its symbols renamed.

use std::sync::Arc;

use gillie_gil::Domain;

use crate::knowledge::Knowledge;
use crate::term::Memo;
use crate::{Term, Variable};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Query {
    pub constraints: Vec<Term>,
    /// In order, with ids from 0.
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// A value for each of the query's symbols.
    Satisfied(Arc<[Term]>),
    Unsatisfiable,
    Undecided,
}

impl Query {
    /// The query, and the symbols that its own stand for.
    pub fn new(constraints: &[Term], knowledge: &Knowledge) -> (Query, Vec<Variable>) {
        let mut originals: Vec<Variable> = constraints.iter().flat_map(Term::variables).collect();
        originals.sort_unstable();
        originals.dedup();
        let rename = |(original, id): (&Variable, u32)| {
            let learnt = knowledge.sort_of(*original).filter(|_| original.sort().is_none());
            Variable::new(id, learnt.map_or(original.domain, Domain::Of), original.newest_block)
        };
        let variables: Vec<Variable> = originals.iter().zip(0..).map(rename).collect();
        let symbols: Vec<Term> = variables.iter().map(|variable| variable.term()).collect();
        let mut replace =
            |original| originals.binary_search(&original).ok().map(|index| symbols[index].clone());
        let memo = &mut Memo::default();
        let mut constraints: Vec<Term> = match variables == originals {
            true => constraints.to_vec(),
            false => {
                constraints.iter().map(|old| old.substitute_with(&mut replace, memo)).collect()
            }
        };
        constraints.sort();
        constraints.dedup();
        (Query { constraints, variables }, originals)
    }

    /// Takes values as a model only if our own evaluator agrees that they are one.
    pub fn validated(&self, values: Vec<Term>) -> Outcome {
        let mut lookup = |variable: Variable| values.get(variable.id as usize).cloned();
        let memo = &mut Memo::default();
        let holds =
            |constraint: &Term| constraint.substitute_with(&mut lookup, memo) == Term::Bool(true);
        let is_model =
            self.variables.iter().zip(&values).all(|(variable, value)| variable.admits(value))
                && self.constraints.iter().all(holds);
        if is_model { Outcome::Satisfied(values.into()) } else { Outcome::Undecided }
    }
}
