//! The condition of one path, and the questions that it answers.

use std::sync::Arc;
use std::time::Instant;

use gillie_gil::{Domain, Type};

use crate::facts::Facts;
use crate::knowledge::Knowledge;
use crate::solver::{Effort, Means};
use crate::statistics::Layer;
use crate::{Solver, Term, Variable};

/// Whether something is satisfiable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Undecided,
}

/// Which sides of a condition a path can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    True,
    False,
    Both,
    Impossible,
}

/// The facts of one path. A clone shares them.
#[derive(Clone)]
pub struct Path {
    pub(crate) solver: Arc<Solver>,
    pub(crate) means: Means,
    pub(crate) facts: Facts,
    /// `None` once the facts are known to be contradictory.
    pub(crate) knowledge: Option<Arc<Knowledge>>,
    /// The last condition that needed a new model, as an atom and its truth, with the knowledge
    /// that assuming it gives.
    prepared: Option<(Term, bool, Arc<Knowledge>)>,
    next_symbol: u32,
    undecided: u64,
}

impl Path {
    /// A path with no facts. Past the deadline, what needs a rung after the cache is undecided.
    pub fn new(solver: Arc<Solver>, deadline: Option<Instant>) -> Path {
        let knowledge = Some(Arc::default());
        Path {
            solver,
            means: Means { effort: Effort::Full, deadline },
            facts: Facts::default(),
            knowledge,
            prepared: None,
            next_symbol: 0,
            undecided: 0,
        }
    }

    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.means.deadline = deadline;
    }

    /// A path starts with a full effort.
    pub fn set_effort(&mut self, effort: Effort) {
        if effort == self.means.effort {
            return;
        }
        self.means.effort = effort;
        self.prepared = None;
        if let Some(knowledge) = self.knowledge.as_mut().filter(|known| !known.doubtful.is_empty())
        {
            let knowledge = Arc::make_mut(knowledge);
            knowledge.unchecked.extend(knowledge.doubtful.drain(..));
        }
    }

    /// A new symbol. If it is a pointer, its block is at most `newest_block`, or 0.
    pub fn fresh(&mut self, domain: Domain, newest_block: i64) -> Term {
        self.next_symbol += 1;
        match domain {
            Domain::Of(Type::Null) => Term::Null,
            _ => Variable::new(self.next_symbol - 1, domain, newest_block).term(),
        }
    }

    /// Adds a fact, with no search. False if the path is now evidently impossible.
    pub fn assume(&mut self, fact: &Term) -> bool {
        let fact = fact.boolean();
        if *fact == Term::Bool(true) {
            return self.knowledge.is_some();
        }
        let prepared =
            self.prepared.take().filter(|(atom, truth, _)| fact.literal() == (atom, *truth));
        self.facts.push((*fact).clone());
        let Some(knowledge) = &mut self.knowledge else { return false };
        if let Some((_, _, prepared)) = prepared {
            *knowledge = prepared;
            return true;
        }
        let normal = knowledge.normalise(&fact);
        if normal != Term::Bool(true)
            && Arc::make_mut(knowledge).assume_normalised(&normal).is_err()
        {
            self.knowledge = None;
            self.confirm_refuted(|| Term::Bool(true));
        }
        self.knowledge.is_some()
    }

    /// Whether the facts and the condition can hold together.
    pub fn check(&mut self, condition: &Term) -> Answer {
        let condition = condition.boolean();
        let Some(normal) = self.normalise(&condition) else { return Answer::No };
        self.ask(&condition, &normal, true)
    }

    /// A side that is undecided counts as possible. A condition that was assumed is always decided.
    pub fn decide(&mut self, condition: &Term) -> Decision {
        let condition = condition.boolean();
        let Some(normal) = self.normalise(&condition) else { return Decision::Impossible };
        let only = |truth: bool| if truth { Decision::True } else { Decision::False };
        if let Term::Bool(truth) = normal {
            self.solver.statistics.count(Layer::Knowledge);
            self.confirm_refuted(|| condition.negated_unless(!truth));
            return only(truth);
        }
        // The model witnesses one side, so the other is the one that may be impossible.
        let witnessed = self.knowledge.as_ref().is_some_and(|known| known.model.satisfies(&normal));
        for side in [!witnessed, witnessed] {
            if self.ask(&condition, &normal, side) == Answer::No {
                return if self.knowledge.is_some() { only(!side) } else { Decision::Impossible };
            }
        }
        Decision::Both
    }

    fn normalise(&self, condition: &Term) -> Option<Term> {
        let knowledge = self.knowledge.as_ref()?;
        Some(
            self.facts
                .truth_of(condition)
                .map_or_else(|| knowledge.normalise(condition), Term::Bool),
        )
    }

    /// Whether the condition, whose normal form is given, can have this truth.
    fn ask(&mut self, condition: &Term, normal: &Term, truth: bool) -> Answer {
        let mut reached = Layer::Knowledge;
        let (answer, witness) = match *normal == Term::Bool(!truth) {
            true => (Answer::No, None),
            false if self.solver.flakes() => (Answer::Undecided, None),
            false => self.climb(normal, truth, &mut reached),
        };
        match answer {
            Answer::Yes => {
                self.confirm_satisfied(|| condition.negated_unless(truth), witness.as_deref())
            }
            Answer::No => self.confirm_refuted(|| condition.negated_unless(truth)),
            Answer::Undecided => {
                self.undecided += 1;
                reached = Layer::Undecided;
            }
        }
        if let Some(witness) = witness {
            let (atom, positive) = condition.literal();
            self.prepared = Some((atom.clone(), positive == truth, witness));
        }
        self.solver.statistics.count(reached);
        answer
    }

    /// The answer, and the knowledge with the condition in it unless the path's own model serves.
    fn climb(
        &mut self,
        normal: &Term,
        truth: bool,
        reached: &mut Layer,
    ) -> (Answer, Option<Arc<Knowledge>>) {
        let Some(known) = &mut self.knowledge else { return (Answer::No, None) };
        let extended = |known: &Knowledge| {
            let mut extended = known.clone();
            extended.assume_normalised(&normal.negated_unless(truth)).ok().map(|()| extended)
        };
        if !known.unchecked.is_empty() {
            // Most questions of a proof are refuted here, with no need for a model of the path.
            if known.unchecked.len() > 1 && extended(known).is_none() {
                return (Answer::No, None);
            }
            if self.solver.settle(Arc::make_mut(known), self.means, reached) == Answer::No {
                self.knowledge = None;
                return (Answer::No, None);
            }
        }
        if known.has_model() && known.model.evaluate(normal) == Term::Bool(truth) {
            *reached = Layer::Model.max(*reached);
            return (Answer::Yes, None);
        }
        let Some(mut extended) = extended(known) else { return (Answer::No, None) };
        let added = if known.has_model() { Default::default() } else { extended.unchecked.clone() };
        let mut answer = self.solver.settle(&mut extended, self.means, reached);
        if answer == Answer::Undecided {
            // A model that breaks old constraints says nothing by satisfying the new ones.
            for subject in &added {
                if let Some(constraint) = extended.constraint(subject).cloned()
                    && !self.solver.settle_slice(&mut extended, &constraint, self.means, reached)
                {
                    return (Answer::No, None);
                }
            }
            answer = self.solver.settle(&mut extended, self.means, reached);
        }
        (answer, (answer != Answer::No).then(|| Arc::new(extended)))
    }

    /// The term under the known equations, types, literals and bounds. It makes no search.
    pub fn simplify(&self, term: &Term) -> Term {
        let Some(knowledge) = &self.knowledge else { return term.clone() };
        let simpler = knowledge.simplify(term);
        self.confirm_refuted(|| term.equals(&simpler).not());
        simpler
    }

    /// Inclusive bounds on an integer on this path. It makes no search.
    pub fn range(&self, integer: &Term) -> (Option<i128>, Option<i128>) {
        let Some(knowledge) = &self.knowledge else { return integer.range() };
        let range = knowledge.related_range(&knowledge.normalise(&integer.integer()));
        if range.is_empty() {
            return integer.range();
        }
        self.confirm_refuted(|| integer.integer().within(&crate::numbers::IntSet::of(range)).not());
        (range.least(), range.greatest())
    }

    /// The facts as they were assumed, in order.
    pub fn facts(&self) -> Vec<Term> {
        self.facts.to_vec()
    }

    /// As [`Path::facts`], without the first `count` and at no cost for them.
    pub fn facts_since(&self, count: usize) -> Vec<Term> {
        self.facts.since(count)
    }

    /// How many symbols the path has made.
    pub fn symbol_count(&self) -> u32 {
        self.next_symbol
    }

    pub fn fact_count(&self) -> usize {
        self.facts.count()
    }

    /// How many answers on this path were undecided.
    pub fn undecided(&self) -> u64 {
        self.undecided
    }
}
