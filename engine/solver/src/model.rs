//! Models that depend on the facts alone, however they were found.

use std::sync::Arc;

use gillie_gil::{Type, Value};

use crate::knowledge::Knowledge;
use crate::numbers::{IntSet, Number};
use crate::term::TYPES;
use crate::{Answer, Path, Term};

/// Elements beyond so many keep whatever value they were found with.
const MOST_ELEMENTS: u32 = 512;

/// Values that satisfy a path.
#[derive(Clone)]
pub struct Model(Arc<Knowledge>);

impl Model {
    /// `None` only for a huge value or a hard quantifier.
    pub fn evaluate(&self, term: &Term) -> Option<Value> {
        self.0.evaluate(term).to_value()
    }
}

impl Path {
    /// A model in which these terms have, in order, the values nearest 0: null before other types,
    /// and short lists before long ones. `None` if the path is impossible or undecided.
    pub fn smallest_model(&mut self, terms: &[Term]) -> Option<Model> {
        if self.check(&Term::Bool(true)) != Answer::Yes {
            return None;
        }
        let mut shrinker = Shrinker { path: self.clone(), elements_left: MOST_ELEMENTS };
        terms.iter().try_for_each(|term| shrinker.fix(term))?;
        shrinker.path.knowledge.map(Model)
    }
}

struct Shrinker {
    /// Always has a model.
    path: Path,
    elements_left: u32,
}

impl Shrinker {
    /// Assumes the condition if that is possible.
    fn prefer(&mut self, condition: &Term) -> bool {
        if self.path.check(condition) != Answer::Yes {
            return false;
        }
        let mut narrowed = self.path.clone();
        let has_model =
            narrowed.assume(condition) && narrowed.check(&Term::Bool(true)) == Answer::Yes;
        if has_model {
            self.path = narrowed;
        }
        has_model
    }

    fn current(&self, term: &Term) -> Option<Term> {
        Some(self.path.knowledge.as_ref()?.evaluate(term))
    }

    fn fix(&mut self, term: &Term) -> Option<()> {
        if let Some((value, unset)) = term.as_partial() {
            return self.fix(&unset).and_then(|()| self.fix(&value));
        }
        if term.is_concrete() {
            return Some(());
        }
        match term.sort() {
            None => {
                let sort = TYPES.get(self.fix_integer(&term.tag())?.small()? as usize);
                sort.map_or(Some(()), |sort| self.fix(&term.cast(*sort)))
            }
            Some(Type::Int) => self.fix_integer(term).map(drop),
            Some(Type::Pointer) => self.fix(&term.block()).and_then(|()| self.fix(&term.offset())),
            Some(Type::List) => {
                for index in 0..self.fix_integer(&term.len())?.saturated() {
                    let Some(left) = self.elements_left.checked_sub(1) else { break };
                    self.elements_left = left;
                    crate::term::deeper(|| self.fix(&term.nth(&Term::int(index))))?;
                }
                Some(())
            }
            Some(sort) => {
                let names = ('a'..='z')
                    .filter(|_| sort == Type::String)
                    .map(|name| Term::string(&name.to_string()));
                let mut values =
                    [Term::default_of(sort)].into_iter().chain(names).chain([self.current(term)?]);
                values.any(|value| self.prefer(&term.equals(&value)));
                Some(())
            }
        }
    }

    fn fix_integer(&mut self, integer: &Term) -> Option<Number> {
        let knowledge = self.path.knowledge.as_ref()?;
        let normal = knowledge.normalise(integer);
        if let Some(value) = normal.as_number() {
            return Some(value);
        }
        let possible =
            knowledge.values_of(&normal).intersection(&IntSet::of(knowledge.range(&normal)));
        // No value is nearer than `least`. The step doubles until it overshoots, and then halves.
        let mut least = possible.nearest(&Number::ZERO)?.abs();
        let mut step = Number::ZERO;
        loop {
            let size = self.current(integer)?.as_number()?.abs();
            if least >= size {
                break;
            }
            let limit = &least + &step.clone().min((&size - &least).shifted_right(1));
            if !self.prefer(&integer.within(&IntSet::between(-&limit, &limit))) {
                least = limit.plus(1);
                step = (&step * &Number::Small(16)).plus(1);
            }
        }
        let found = self.current(integer)?.as_number()?;
        let values = [found.abs(), found.clone()];
        Some(
            values
                .into_iter()
                .find(|value| self.prefer(&integer.equals(&Term::number(value.clone()))))
                .unwrap_or(found),
        )
    }
}
