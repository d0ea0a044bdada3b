//! A candidate invariant of one loop, and how a round weakens it.
//!
//! It is the state at entry, with [symbols](super::general) and [regions](super::regions) for what
//! the loop changes, and facts about those symbols. Every fact holds at entry. The candidate is an
//! invariant once a round from it changes nothing else and restores every fact.

use gillie_solver::{Answer, Model, Path, Term};
use rustc_hash::FxHashSet;

use super::affine::Equations;
use super::general::{Changes, Home, Scalar};
use super::guesses::{self, holds_in, integer_in};
use super::regions::Region;
use super::work::{Attempt, Failure, Work};
use crate::execution::State;
use crate::{Memory, Write};

/// How many thresholds of one loop's tests are guessed from.
const MOST_THRESHOLDS: usize = 24;

/// Where the paths of one round got to.
pub(super) struct Round<'c, M: Memory> {
    /// Those that are back at the head.
    pub(super) returns: Vec<State<'c, M>>,
    pub(super) exits: Vec<State<'c, M>>,
    /// Whether a test on concrete values could have left the loop.
    pub(super) is_counted: bool,
}

impl<M: Memory> Default for Round<'_, M> {
    fn default() -> Self {
        Round { returns: Vec::new(), exits: Vec::new(), is_counted: false }
    }
}

/// A real state after the first round.
struct Sample<'s, 'c, M: Memory> {
    state: &'s State<'c, M>,
    writes: Vec<Write>,
    model: Option<Model>,
}

pub(super) struct Invariant<'s, 'c, M: Memory> {
    entry: State<'c, M>,
    samples: Vec<Sample<'s, 'c, M>>,
    changes: Changes,
    regions: Vec<Region>,
    /// All the guesses that hold at entry and in the samples, and those that are still standing.
    guesses: Vec<Term>,
    facts: Vec<Term>,
    /// On how far each scalar is from its first number.
    equations: Equations,
    thresholds: FxHashSet<(Term, i128)>,
    /// How many of the scalars have been guessed about.
    guessed: usize,
}

impl<'s, 'c, M: Memory> Invariant<'s, 'c, M> {
    pub(super) fn new(
        mut entry: State<'c, M>,
        states: &'s [State<'c, M>],
        work: &mut Work,
    ) -> Attempt<Self> {
        let (mut changes, mut samples) = (Changes::default(), Vec::new());
        for state in states {
            changes.note_variables(&mut entry, state)?;
            let writes = writes_between(&entry, state)?;
            work.count_question();
            let model = state.cx.path.clone().some_model(&Term::Bool(true)).ok();
            samples.push(Sample { state, writes, model });
        }
        let (regions, guesses, facts, equations, thresholds) = Default::default();
        let mut invariant = Invariant {
            entry,
            samples,
            changes,
            regions,
            guesses,
            facts,
            equations,
            thresholds,
            guessed: 0,
        };
        invariant.start_afresh(work);
        Ok(invariant)
    }

    /// The state that stands for every round, if it is an invariant.
    pub(super) fn state(&self) -> Attempt<State<'c, M>> {
        let mut state = self.entry.clone();
        for region in &self.regions {
            region.apply(&self.changes, &mut state).ok_or(Failure::Shape)?;
        }
        self.changes.apply(&mut state).ok_or(Failure::Shape)?;
        let facts: Vec<Term> = self.facts.iter().cloned().chain(self.equation_facts()).collect();
        let is_possible = facts.iter().all(|fact| state.cx.path.assume(fact));
        is_possible.then_some(state).ok_or(Failure::TooHard)
    }

    fn distances(&self, numbers: &[Term]) -> Vec<Term> {
        numbers.iter().zip(self.changes.firsts()).map(|(now, first)| now.sub(&first)).collect()
    }

    fn equation_facts(&self) -> Vec<Term> {
        let symbols: Vec<Term> = self.changes.scalars.iter().map(|it| it.symbol.clone()).collect();
        let distances = self.distances(&symbols);
        let fact = |row: &[i128]| {
            let parts = row.iter().zip(&distances).map(|(by, it)| it.mul(&Term::int(*by)));
            parts.fold(Term::Int(0), |sum, part| sum.add(&part)).equals(&Term::Int(0))
        };
        self.equations.plausible().map(fact).collect()
    }

    /// The numbers of the scalars in each sample that has a model.
    fn sampled(&self) -> impl Iterator<Item = (Vec<Term>, &Model)> {
        self.samples.iter().filter_map(|Sample { state, writes, model }| {
            Some((self.changes.numbers(state, writes, Scalar::first).ok()?, model.as_ref()?))
        })
    }

    /// Takes in a guess unless the entry or a sample refutes it, and answers whether it is new.
    fn guess(&mut self, guess: Term, work: &mut Work) -> bool {
        let is_plausible = !guess.is_concrete()
            && !self.guesses.contains(&guess)
            && self
                .sampled()
                .all(|(numbers, model)| holds_in(model, &self.changes.at(&numbers, &guess)))
            && work
                .proves(&mut self.entry.cx.path, &self.changes.at(&self.changes.firsts(), &guess));
        self.guesses.extend(is_plausible.then_some(guess));
        is_plausible
    }

    /// Stands every guess up again, as one that fell may hold beside those that are new.
    fn start_afresh(&mut self, work: &mut Work) {
        let next = self.sampled().next().map_or_else(|| self.changes.firsts(), |it| it.0);
        let scalars = self.changes.scalars.iter().zip(&next).skip(self.guessed);
        let new: Vec<Term> = scalars
            .flat_map(|(scalar, next)| guesses::of_scalar(&scalar.symbol, &scalar.first(), next))
            .collect();
        new.into_iter().for_each(|guess| _ = self.guess(guess, work));
        self.guessed = self.changes.scalars.len();
        self.facts.clone_from(&self.guesses);
        let mut equations = Equations::new(self.guessed);
        for (numbers, model) in self.sampled() {
            self.vector(&numbers, model).inspect(|vector| _ = equations.weaken(vector));
        }
        self.equations = equations;
    }

    fn vector(&self, numbers: &[Term], model: &Model) -> Option<Vec<i128>> {
        self.distances(numbers).iter().map(|distance| integer_in(model, distance)).collect()
    }

    /// Guesses from the comparisons in some conditions, and answers whether any guess is new.
    fn learn_from(&mut self, conditions: &[Term], work: &mut Work) -> bool {
        let (mut is_new, symbols) = (false, self.entry.cx.path.symbol_count());
        for (subject, threshold) in conditions.iter().flat_map(Term::thresholds) {
            if !self.changes.is_about_them(&subject, symbols)
                || self.thresholds.len() >= MOST_THRESHOLDS
                || !self.thresholds.insert((subject.clone(), threshold))
            {
                continue;
            }
            let first = self.changes.at(&self.changes.firsts(), &subject);
            let steps = self.sampled().filter_map(|(numbers, model)| {
                integer_in(model, &self.changes.at(&numbers, &subject).sub(&first))
            });
            for [strong, weak] in guesses::of_test(&self.changes, (&subject, threshold), steps) {
                is_new |= self.guess(strong.clone(), work)
                    || !self.guesses.contains(&strong) && self.guess(weak, work);
            }
        }
        is_new
    }

    /// Guesses that the cause of a fault never holds. It answers `false` if that is nothing new.
    pub(super) fn rules_out(&mut self, cause: &Term, work: &mut Work) -> bool {
        let is_expressible = self.changes.is_about_them(cause, self.entry.cx.path.symbol_count());
        let is_new = (is_expressible && self.guess(cause.not(), work))
            | self.learn_from(std::slice::from_ref(cause), work);
        if is_new {
            self.start_afresh(work);
        }
        is_new
    }

    /// Whether a round from `general`, which is [`Invariant::state`], shows it to be an invariant.
    /// If not, it has been changed.
    pub(super) fn is_restored(
        &mut self,
        general: &State<'c, M>,
        round: &mut Round<'c, M>,
        work: &mut Work,
    ) -> Attempt<bool> {
        let returns = round.returns.iter();
        let writes: Vec<_> =
            returns.map(|it| writes_between(general, it)).collect::<Attempt<_>>()?;
        let paths = round.returns.iter().chain(&round.exits).map(|state| &state.cx.path);
        let tests: Vec<Term> =
            paths.flat_map(|path| path.facts_since(general.cx.path.fact_count())).collect();
        // This comes before any new symbol, which could be taken for one of the round's.
        let mut is_new = self.learn_from(&tests, work);
        for (state, writes) in round.returns.iter_mut().zip(&writes) {
            is_new |= self.changes.note_variables(&mut self.entry, state)?;
            is_new |= self.note_writes(writes, &mut state.cx.path, work)?;
        }
        if is_new {
            self.start_afresh(work);
            return Ok(false);
        }
        let (mut has_facts, mut nexts) = (true, Vec::new());
        for (state, writes) in round.returns.iter_mut().zip(&writes) {
            let next = self.changes.numbers(state, writes, |scalar| scalar.symbol.clone())?;
            has_facts &= self.keeps_facts(&next, &mut state.cx.path, work);
            nexts.push(next);
        }
        for ((state, writes), next) in round.returns.iter_mut().zip(&writes).zip(&nexts) {
            if !self.keeps_regions(writes, next, &mut state.cx.path, work)? {
                self.start_afresh(work);
                return Ok(false);
            }
        }
        Ok(has_facts)
    }

    /// Gives each write a scalar or a region, and answers whether any is new.
    fn note_writes(&mut self, writes: &[Write], path: &mut Path, work: &mut Work) -> Attempt<bool> {
        let mut is_new = false;
        for write in writes {
            let region = self.regions.iter().find(|region| region.block == write.at.block());
            let is_known = self.changes.scalars.iter().any(|scalar| scalar.is_set_by(write));
            match (&write.scalar, region) {
                _ if is_known => {}
                (Some([old, _]), None) => {
                    let Write { at, length, ty, .. } = write.clone();
                    self.changes.add(
                        &mut self.entry,
                        Home::Memory { at, length, ty },
                        old.clone(),
                    )?;
                    is_new = true;
                }
                _ if !work.proves(path, &write.is_of_numbers) => return Err(Failure::Shape),
                (_, Some(_)) => {}
                (None, None) => {
                    self.regions.push(Region::new(write));
                    is_new = true;
                }
            }
        }
        Ok(is_new)
    }

    /// Drops the facts that do not hold of the scalars' next numbers, and answers whether all did.
    fn keeps_facts(&mut self, next: &[Term], path: &mut Path, work: &mut Work) -> bool {
        let mut is_intact = true;
        let mut index = 0;
        while let Some(fact) = self.facts.get(index) {
            match work.counterexample(path, &self.changes.at(next, fact)) {
                Err(Answer::No) => index += 1,
                outcome => {
                    is_intact = false;
                    let later = self.facts.split_off(index).into_iter().skip(1);
                    let is_refuted = |fact: &Term| {
                        outcome.as_ref().is_ok_and(|it| !holds_in(it, &self.changes.at(next, fact)))
                    };
                    self.facts.extend(later.filter(|fact| !is_refuted(fact)));
                }
            }
        }
        loop {
            let mut outcomes = self
                .equation_facts()
                .into_iter()
                .map(|fact| work.counterexample(path, &self.changes.at(next, &fact)));
            let Some(outcome) = outcomes.find(|it| !matches!(it, Err(Answer::No))) else {
                return is_intact;
            };
            is_intact = false;
            let vector = outcome.ok().and_then(|model| self.vector(next, &model));
            if !vector.is_some_and(|vector| self.equations.weaken(&vector)) {
                self.equations = Equations::default();
            }
        }
    }

    /// Whether each write is to its own scalar or region and to no other. If not, a region grows.
    fn keeps_regions(
        &mut self,
        writes: &[Write],
        next: &[Term],
        path: &mut Path,
        work: &mut Work,
    ) -> Attempt<bool> {
        let scalars = &self.changes.scalars;
        for write in writes {
            let mut others = scalars.iter().filter(|scalar| !scalar.is_set_by(write));
            if !others.all(|scalar| work.proves(path, &avoids(write, &scalar.home))) {
                return Err(Failure::Shape);
            }
        }
        let symbols = self.entry.cx.path.symbol_count();
        Ok(self.regions.iter_mut().all(|region| {
            let own = writes.iter().filter(|write| {
                write.at.block() == region.block && !scalars.iter().any(|it| it.is_set_by(write))
            });
            let own: Vec<&Write> = own.collect();
            region.holds(&own, (&self.changes, symbols), next, path, work)
        }))
    }
}

/// The condition for a write to leave a scalar alone.
fn avoids(write: &Write, home: &Home) -> Term {
    match home {
        Home::Memory { at, length, .. } if at.block() == write.at.block() => {
            let (start, other) = (write.at.offset(), at.offset());
            let is_apart = start
                .add(&write.length)
                .less_equal(&other)
                .or(&other.add(length).less_equal(&start));
            is_apart.or(&write.length.less_equal(&Term::Int(0)))
        }
        Home::Memory { .. } | Home::Variable(_) => Term::Bool(true),
    }
}

/// What a round did to the memory, if it left all else but its own variables as they were.
fn writes_between<'c, M: Memory>(
    before: &State<'c, M>,
    after: &State<'c, M>,
) -> Attempt<Vec<Write>> {
    // A new field does not compile until it is known here.
    let State {
        memory,
        callers,
        frame: _,
        code: _,
        cx: _,
        depth: _,
        hides_callees: _,
        arguments: _,
        inputs: _,
        trail: _,
        forks: _,
    } = after;
    let writes = memory.writes_since(&before.memory).filter(|_| callers.is_same(&before.callers));
    writes.ok_or(Failure::Shape)
}
