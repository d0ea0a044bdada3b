//! Random terms. Each symbol has a few possible values, so the kit can try them all.

use std::ops::RangeInclusive;

use gillie_gil::Domain;
use gillie_solver::Term;

use crate::Context;

/// The most assignments that the symbols of one case may have.
const MAX_ASSIGNMENTS: usize = 16;

/// The source of a [`super::Generator`]'s choices.
pub struct Draw {
    pub(super) cx: Context,
    pub(super) random: fastrand::Rng,
    /// Each symbol with the values that it may have.
    pub(super) symbols: Vec<(Term, Vec<Term>)>,
    /// The starts of the blocks that pointers may lead into.
    pub(super) blocks: Vec<Term>,
    pub(super) marks: Marks,
}

/// What was asked for while the current resource or action was drawn.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub new_block: Option<Term>,
    pub ill_formed: bool,
    /// A block was wanted, and there was none.
    pub unusable: bool,
}

impl Draw {
    /// A number from 0 to `count - 1`.
    pub fn below(&mut self, count: usize) -> usize {
        self.random.usize(..count)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of these concrete terms, or a symbol that stands for a few of them.
    pub fn one_of(&mut self, values: &[Term]) -> Term {
        let mut possible: Vec<Term> = (0..2 + self.below(2)).map(|_| self.pick(values)).collect();
        possible.sort();
        possible.dedup();
        let assignments: usize = self.symbols.iter().map(|(_, values)| values.len()).product();
        if possible.len() < 2 || assignments * possible.len() > MAX_ASSIGNMENTS || self.below(3) > 0
        {
            return self.pick(&possible);
        }
        let shared = possible[0]
            .sort()
            .filter(|sort| possible.iter().all(|value| value.sort() == Some(*sort)));
        let symbol = self.cx.fresh(shared.map_or(Domain::Any, Domain::Of));
        self.cx.path.assume(&Term::any(possible.iter().map(|value| symbol.equals(value))));
        self.symbols.push((symbol.clone(), possible));
        symbol
    }

    pub fn int(&mut self, range: RangeInclusive<i64>) -> Term {
        self.one_of(&range.map(Term::Int).collect::<Vec<_>>())
    }

    /// A pointer into a block that exists, at one of these offsets.
    pub fn pointer(&mut self, offsets: &[i64]) -> Term {
        if self.blocks.is_empty() {
            self.marks.unusable = true;
            return Term::Null;
        }
        let starts = self.blocks.clone();
        if self.random.bool() {
            let offsets: Vec<Term> = offsets.iter().copied().map(Term::Int).collect();
            return self.pick(&starts).pointer_add(&self.one_of(&offsets));
        }
        let inside = |start: &Term| {
            offsets.iter().map(|offset| start.pointer_add(&Term::Int(*offset))).collect::<Vec<_>>()
        };
        self.one_of(&starts.iter().flat_map(inside).collect::<Vec<_>>())
    }

    /// What `uSym` gives, for an action that allocates.
    pub fn new_block(&mut self) -> Term {
        let start = self.cx.new_block();
        self.marks.new_block = Some(start.clone());
        start
    }

    /// Now and then says that the resource being drawn may be one that no memory has.
    pub fn ill_formed(&mut self) -> bool {
        let answer = self.below(10) == 0;
        self.marks.ill_formed |= answer;
        answer
    }

    /// Every way to give the symbols values.
    pub(super) fn assignments(&self) -> Vec<Assignment> {
        self.symbols.iter().fold(vec![Assignment::default()], |partial, (symbol, values)| {
            let extend = |Assignment(pairs): &Assignment, value: &Term| {
                Assignment([&pairs[..], &[(symbol.clone(), value.clone())]].concat())
            };
            partial.iter().flat_map(|each| values.iter().map(|value| extend(each, value))).collect()
        })
    }

    /// Whether the term has a symbol that the model made up, such as unknown contents.
    pub(super) fn has_own_symbol(&self, term: &Term) -> bool {
        term.variables().any(|variable| {
            self.symbols.iter().all(|(symbol, _)| symbol.as_variable() != Some(variable))
        })
    }
}

/// A value for each drawn symbol.
#[derive(Clone, Default)]
pub(super) struct Assignment(pub Vec<(Term, Term)>);

impl Assignment {
    pub fn condition(&self) -> Term {
        Term::all(self.0.iter().map(|(symbol, value)| symbol.equals(value)))
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.substitute(&mut |variable| {
            self.0
                .iter()
                .find(|(symbol, _)| symbol.as_variable() == Some(variable))
                .map(|(_, value)| value.clone())
        })
    }
}
