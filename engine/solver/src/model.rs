//! Models that depend on the facts alone, however they were found.

use std::sync::Arc;

use gillie_gil::{Type, Value};
use rustc_hash::FxHashSet;

use crate::gates::Plan;
use crate::knowledge::{Knowledge, format_of};
use crate::numbers::{Format, IntSet, Number};
use crate::query::{Outcome, Query};
use crate::term::{Op, TYPES};
use crate::{Answer, Effort, Path, Term, Variable};

/// Elements beyond so many keep whatever value they were found with.
const MOST_ELEMENTS: u32 = 512;
const FEW_SYMBOLS: usize = 8;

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
    /// Whichever model is found first in which a condition holds, or else whether there is one.
    pub fn some_model(&mut self, condition: &Term) -> Result<Model, Answer> {
        match self.check(condition) {
            Answer::Yes => {}
            answer => return Err(answer),
        }
        let mut narrowed = self.clone();
        narrowed.assume(condition);
        let has_model = narrowed.check(&Term::Bool(true)) == Answer::Yes;
        narrowed.knowledge.filter(|_| has_model).map(Model).ok_or(Answer::Undecided)
    }

    /// A model in which these terms have, in order, the values nearest 0: null before other types,
    /// and short lists before long ones. `None` if the path is impossible or undecided.
    pub fn smallest_model(&mut self, terms: &[Term]) -> Option<Model> {
        if self.check(&Term::Bool(true)) != Answer::Yes {
            return None;
        }
        let mut shrinker = Shrinker {
            path: self.clone(),
            elements_left: MOST_ELEMENTS,
            sliced: FxHashSet::default(),
        };
        let mut settled = FxHashSet::default();
        for (position, term) in terms.iter().enumerate() {
            settled.extend(shrinker.fix_by_gates(&terms[position..]).unwrap_or_default());
            if !settled.contains(term) {
                shrinker.fix(term)?;
            }
        }
        shrinker.path.knowledge.map(Model)
    }
}

struct Shrinker {
    /// Always has a model.
    path: Path,
    elements_left: u32,
    /// The symbols whose slices have been offered to gates.
    sliced: FxHashSet<Variable>,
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

    /// Fixes the first term, and later ones of its slice, if that slice is one for gates. Gives them.
    fn fix_by_gates(&mut self, terms: &[Term]) -> Option<Vec<Term>> {
        let knowledge =
            self.path.knowledge.as_ref().filter(|_| self.path.means.effort == Effort::Full)?;
        let as_integer = |term: &Term| match term.op() {
            Op::Variable(symbol) if term.sort() == Some(Type::Int) && format_of(term).is_none() => {
                Some(*symbol)
            }
            _ => None,
        };
        let first = as_integer(&terms[0]).filter(|first| !self.sliced.contains(first))?;
        let slice = knowledge.slice(knowledge.constraints_on(first).next()?, usize::MAX);
        let (query, originals) = Query::new(&slice, knowledge);
        self.sliced.extend(&originals);
        let plan =
            Some(Plan::new(&query)).filter(|it| it.shape.is_finite && it.shape.is_logic())?;
        let position = |symbol: Variable| originals.binary_search(&symbol).ok();
        let mut linked = terms.iter().filter(|term| {
            knowledge.normalise(term).variables().any(|symbol| position(symbol).is_some())
        });
        let (mut fixed, mut renamed) = (Vec::new(), Vec::new());
        let are_symbols = linked.by_ref().take(originals.len()).all(|term| {
            let Some(at) = as_integer(term).and_then(position) else { return false };
            fixed.push(term.clone());
            renamed.push(query.variables[at].term());
            true
        });
        // Assuming many values costs more than making sure that no later term can change them.
        let stay_put = are_symbols && fixed.len() > FEW_SYMBOLS && linked.next().is_none();
        let found: Vec<Term> =
            originals.iter().map(|symbol| knowledge.model.get(*symbol)).collect();
        let watch = self.path.solver.watch(self.path.means);
        let Outcome::Satisfied(values) = plan.minimise(&found, &renamed, watch) else {
            return None;
        };
        let model = &mut Arc::make_mut(self.path.knowledge.as_mut()?).model;
        originals
            .iter()
            .zip(&*values)
            .for_each(|(symbol, value)| model.set(*symbol, value.clone()));
        for term in fixed.iter().filter(|_| !stay_put) {
            self.prefer(&term.equals(&self.current(term)?));
        }
        Some(fixed)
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
            Some(Type::Int) if let Some(format) = format_of(term) => self.fix_float(term, format),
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

    /// The smallest pattern would be a subnormal that no reader expects, and proving it smallest is
    /// hard. So a float gets the first of some plain values that a quick effort finds possible.
    fn fix_float(&mut self, float: &Term, format: Format) -> Option<()> {
        let found = self.current(float)?.as_i128()?;
        let knowledge = self.path.knowledge.as_ref()?;
        let possible = knowledge.values_of(&knowledge.normalise(float));
        let nearest = |pattern| possible.nearest(&Number::Small(pattern)).and_then(|it| it.small());
        let anchors = [nearest(format.one()), nearest(format.sign() + format.one()), Some(found)];
        let digits = format.fraction_bits();
        let shortened = [0, 2, 5, 10, 20].into_iter().flat_map(|kept| {
            let step = 1 << (digits - kept);
            anchors.into_iter().flatten().flat_map(move |it| [it & -step, (it & -step) + step])
        });
        let plain = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.0].map(|value| format.nearest(value));
        let mut shortened: Vec<i128> = shortened.filter(|it| !format.is_nan(*it)).collect();
        let oddness = |pattern: &i128| {
            let power = ((pattern % format.sign()) >> digits) - format.bias();
            power.abs() + 4 * digits.saturating_sub(pattern.trailing_zeros() as usize) as i128
        };
        shortened.sort_by_key(oddness);
        let (short, odd) = shortened.split_at(shortened.partition_point(|it| oddness(it) < 64));
        // These show what rounding loses.
        let decimals = [0.1, -0.1, 1.1, 1e-20, -1e-20, 1e20].map(|value| format.nearest(value));
        let numbers = [&plain, short, &decimals, odd].concat().into_iter();
        let mut tried = Vec::new();
        let effort = self.path.means.effort;
        self.path.set_effort(Effort::Quick);
        for pattern in numbers.chain([format.infinity() | format.quiet(), found]) {
            if possible.contains(&Number::Small(pattern)) && !tried.contains(&pattern) {
                if self.prefer(&float.equals(&Term::int(pattern))) {
                    break;
                }
                tried.push(pattern);
            }
        }
        self.path.set_effort(effort);
        Some(())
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
