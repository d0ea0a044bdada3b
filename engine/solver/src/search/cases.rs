//! A small search that splits disjunctions, choices and wrapped sums until the cheap methods suffice.

use gillie_gil::{Domain, Type};

use super::Progress;
use super::lemmas::has_lemmas;
use crate::knowledge::Knowledge;
use crate::numbers::{IntSet, Number};
use crate::query::{Outcome, Query};
use crate::statistics::Layer;
use crate::term::{ALL_BITS, Op};
use crate::{Term, Variable};

/// A larger query is left to the later rungs.
const LARGEST_QUERY: u32 = 4000;
/// A symbol with at most so many values may be tried with each.
const MOST_VALUES: usize = 256;

/// So many constraints around a broken one may suggest a split.
const NEAREST: usize = 32;
/// How often one branch of the search may guess at the shape of a list.
const MOST_GUESSES: u32 = 6;
/// How many cases of one search get lemmas.
const MOST_LEMMA_ROUNDS: u32 = 16;
/// Products are compared in pairs, so only so many get lemmas, and fewer in a short search.
const MOST_PRODUCTS: usize = 6;

/// The search could not go on.
struct GaveUp;

pub(crate) fn by_cases(query: &Query, most_cases: u32) -> Outcome {
    let size = query
        .constraints
        .iter()
        .fold(0, |size: u32, constraint| size.saturating_add(constraint.size()));
    if size > LARGEST_QUERY {
        return Outcome::Undecided;
    }
    let mut knowledge = Knowledge::default();
    if query.constraints.iter().any(|constraint| knowledge.assume(constraint).is_err()) {
        return Outcome::Unsatisfiable;
    }
    let mut search = Search {
        cases_left: most_cases.min(3 * LARGEST_QUERY / size.max(1)),
        next_symbol: query.variables.len() as u32,
        is_exhaustive: true,
        most_products: (most_cases as usize / 2).min(MOST_PRODUCTS),
        lemma_rounds_left: match query.constraints.iter().any(|it| it.find(has_lemmas).is_some()) {
            true => most_cases.min(MOST_LEMMA_ROUNDS),
            false => 0,
        },
    };
    match search.run(knowledge, MOST_GUESSES) {
        Ok(Some(found)) => query.validated(
            query.variables.iter().map(|symbol| found.evaluate(&symbol.term())).collect(),
        ),
        Ok(None) if search.is_exhaustive => Outcome::Unsatisfiable,
        Ok(None) | Err(GaveUp) => Outcome::Undecided,
    }
}

struct Search {
    cases_left: u32,
    next_symbol: u32,
    /// False once it has guessed at the shape of a list.
    is_exhaustive: bool,
    lemma_rounds_left: u32,
    most_products: usize,
}

impl Search {
    fn run(
        &mut self,
        mut knowledge: Knowledge,
        mut guesses_left: u32,
    ) -> Result<Option<Knowledge>, GaveUp> {
        let broken = match knowledge.mend(&mut Layer::Cases) {
            Progress::Done => return Ok(Some(knowledge)),
            Progress::Refuted => return Ok(None),
            Progress::Stuck(broken) => broken,
        };
        if let Some(left) = self.lemma_rounds_left.checked_sub(1) {
            self.lemma_rounds_left = left;
            if knowledge.refute_by_lemmas(&broken, self.most_products).is_err() {
                return Ok(None);
            }
        }
        let cases = match knowledge.tabulate(&broken) {
            Some(solutions) => vec![solutions],
            None if let Some(split) = knowledge.best_split(&broken) => {
                vec![split.clone(), split.not()]
            }
            None => {
                let slice = knowledge.slice(&broken, NEAREST);
                let shapes = slice
                    .iter()
                    .find_map(|constraint| self.shapes_of_list(constraint))
                    .ok_or(GaveUp)?;
                self.is_exhaustive = false;
                let Some(left) = guesses_left.checked_sub(1) else { return Ok(None) };
                guesses_left = left;
                shapes
            }
        };
        self.cases_left =
            self.cases_left.checked_sub(if self.is_exhaustive { 1 } else { 6 }).ok_or(GaveUp)?;
        for condition in cases {
            let mut case = knowledge.clone();
            if case.assume(&condition).is_ok()
                && (self.lemma_rounds_left == 0 || case.reconsider(&broken).is_ok())
                && let Some(found) = self.run(case, guesses_left)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The two cases of a list in an equation: it is empty, or it has a head and a tail.
    fn shapes_of_list(&mut self, constraint: &Term) -> Option<Vec<Term>> {
        let equation = Some(constraint.subject()).filter(|atom| *atom.op() == Op::Equal)?;
        let segments = equation.args().iter().flat_map(Term::segments);
        let mut unreversed = segments
            .map(|segment| if *segment.op() == Op::Reverse { &segment.args()[0] } else { segment });
        let list = unreversed
            .find(|list| list.sort() == Some(Type::List) && list.as_variable().is_some())?;
        let [head, tail] = [Domain::Any, Domain::Of(Type::List)].map(|domain| {
            self.next_symbol += 1;
            Variable::new(self.next_symbol, domain, i64::MAX).term()
        });
        Some(vec![list.equals(&Term::list(Vec::new())), list.equals(&head.cons(&tail))])
    }
}

impl Knowledge {
    /// The integer that a symbol is, and its values, if they are few.
    fn few_values(&self, variable: Variable) -> Option<(Term, Vec<Number>)> {
        let integer =
            variable.term().cast(self.sort_of(variable).filter(|sort| *sort == Type::Int)?);
        let values = self.values_of(&integer).members(MOST_VALUES)?;
        Some((integer, values))
    }

    /// A constraint on one small symbol as the set of its solutions, if that says something new.
    fn tabulate(&self, constraint: &Term) -> Option<Term> {
        let &[variable] = constraint.few_variables()? else { return None };
        let (integer, values) = self.few_values(variable)?;
        let may_hold = |value: &&Number| {
            constraint.substitute(&mut |_| Some(Term::number((*value).clone())))
                != Term::Bool(false)
        };
        let solutions: Vec<&Number> = values.iter().filter(may_hold).collect();
        let cuts = solutions.iter().flat_map(|value| [(*value).clone(), value.plus(1)]);
        (solutions.len() < values.len()).then(|| integer.within(&IntSet::from_cuts(false, cuts)))
    }

    fn best_split(&self, broken: &Term) -> Option<Term> {
        let is_open =
            |condition: &Term| !condition.has_bound() && !self.normalise(condition).is_concrete();
        let nearest = self
            .slice(broken, NEAREST)
            .iter()
            .find_map(|constraint| self.split_of(constraint).filter(is_open));
        nearest.or_else(|| self.halving(broken))
    }

    /// A condition whose two cases each make the constraint simpler.
    fn split_of(&self, constraint: &Term) -> Option<Term> {
        let (atom, _) = constraint.literal();
        if *atom.op() == Op::And {
            return Some(atom.args()[0].not());
        }
        let mut inner = None;
        atom.find(|part| {
            inner = self.inner_split(part).filter(|condition| !condition.has_bound());
            inner.is_some()
        });
        inner.or_else(|| {
            let (subject, set) = constraint.as_within()?;
            let starts: Vec<Number> = set.intervals().skip(1).filter_map(|(low, _)| low).collect();
            Some(subject.within(&IntSet::at_least(starts.get(starts.len() / 2)?.clone())))
        })
    }

    fn inner_split(&self, part: &Term) -> Option<Term> {
        let operand = part.args().first()?;
        let (width, least) = match *part.op() {
            Op::Ite => return Some(operand.clone()),
            Op::Table(ref table) => return Some(table.halves(operand).0),
            Op::Remainder => {
                return Some(operand.less(&Term::Int(0)))
                    .filter(|negative| !self.normalise(negative).is_concrete());
            }
            Op::Bits { low: 0, width } if width != ALL_BITS => (width, Number::ZERO),
            Op::Signed(width) => (width, -&Number::power_of_two(width - 1)),
            _ => return None,
        };
        // A product may wrap any number of times, but a program cares only whether it does.
        if *operand.op() == Op::Multiply || operand.args().iter().any(|it| *it.op() == Op::Multiply)
        {
            let greatest = (&least + &Number::power_of_two(width)).plus(-1);
            let fits = operand.within(&IntSet::between(least.clone(), &greatest));
            if !self.normalise(&fits).is_concrete() {
                return Some(fits);
            }
        }
        let (low, high) = self.range(operand).bounds()?;
        let [first, last] =
            [low, high].map(|end| (&Number::Small(end) - &least).shifted_right(width));
        let boundary = &(&last * &Number::power_of_two(width)) + &least;
        (first < last && last <= first.plus(3)).then(|| operand.less(&Term::number(boundary)))
    }

    /// Halves the values of a small symbol in the constraint.
    fn halving(&self, constraint: &Term) -> Option<Term> {
        let small = constraint.variables().filter_map(|variable| self.few_values(variable));
        let (integer, values) = small.min_by_key(|(_, values)| values.len())?;
        (2..=32)
            .contains(&values.len())
            .then(|| integer.less(&Term::number(values[values.len() / 2].clone())))
    }
}
