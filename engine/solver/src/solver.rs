//! The ladder, and what all paths share.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::knowledge::Knowledge;
use crate::query::{Outcome, Query};
use crate::search::{Progress, by_cases};
use crate::statistics::{Layer, Statistics};
use crate::{Answer, Term, smt};

/// The cache starts afresh when it holds so many constraints.
const CACHE_CAPACITY: usize = 200_000;

#[derive(Default)]
struct Cache {
    outcomes: FxHashMap<Query, Outcome>,
    constraints: usize,
}

/// What the paths of all threads share: the cache and the statistics.
#[derive(Default)]
pub struct Solver {
    cache: Mutex<Cache>,
    pub(crate) statistics: Statistics,
    /// Present if answers are to be confirmed.
    pub(crate) disagreements: Option<Mutex<Vec<String>>>,
    /// Decides which queries to leave undecided, and how many in a hundred.
    flakiness: Option<(Mutex<fastrand::Rng>, u8)>,
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Solver {
    /// For tests: confirms every answer on the facts as they were assumed.
    pub fn checking() -> Solver {
        Solver { disagreements: Some(Mutex::default()), ..Solver::default() }
    }

    /// For tests: leaves about so many queries in a hundred undecided.
    pub fn flaky(seed: u64, percent: u8) -> Solver {
        Solver {
            flakiness: Some((Mutex::new(fastrand::Rng::with_seed(seed)), percent)),
            ..Solver::default()
        }
    }

    /// The layers from the cheapest, each with the number of queries that it answered.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.statistics.totals()
    }

    /// The answers that a checking solver found to be wrong.
    pub fn disagreements(&self) -> Vec<String> {
        self.disagreements.as_ref().map(|found| locked(found).clone()).unwrap_or_default()
    }

    pub(crate) fn flakes(&self) -> bool {
        self.flakiness.as_ref().is_some_and(|(random, percent)| locked(random).u8(..100) < *percent)
    }

    /// Whether the knowledge is satisfiable. On `Yes` its model satisfies it.
    pub(crate) fn settle(
        &self,
        knowledge: &mut Knowledge,
        deadline: Option<Instant>,
        reached: &mut Layer,
    ) -> Answer {
        loop {
            let broken = match knowledge.mend(reached) {
                Progress::Done => break,
                Progress::Refuted => return Answer::No,
                Progress::Stuck(broken) => broken,
            };
            if !self.settle_slice(knowledge, &broken, deadline, reached) {
                return Answer::No;
            }
        }
        let mut doubtful = std::mem::take(&mut knowledge.doubtful);
        doubtful.retain(|subject| {
            knowledge.constraint(subject).is_some_and(|literal| !knowledge.model.satisfies(literal))
        });
        doubtful.sort();
        doubtful.dedup();
        knowledge.doubtful = doubtful;
        if knowledge.doubtful.is_empty() { Answer::Yes } else { Answer::Undecided }
    }

    /// Satisfies the whole slice around a constraint, or marks it doubtful. False if it is refuted.
    pub(crate) fn settle_slice(
        &self,
        knowledge: &mut Knowledge,
        seed: &Term,
        deadline: Option<Instant>,
        reached: &mut Layer,
    ) -> bool {
        let slice = knowledge.slice(seed, usize::MAX);
        let (query, originals) = Query::new(&slice, knowledge);
        let subjects: FxHashSet<&Term> = slice.iter().map(Term::subject).collect();
        knowledge.unchecked.retain(|subject| !subjects.contains(subject));
        match self.solve(query, deadline, reached) {
            Outcome::Unsatisfiable => return false,
            Outcome::Satisfied(values) => {
                for (variable, value) in originals.into_iter().zip(values.iter()) {
                    knowledge.model.set(variable, value.clone());
                }
            }
            Outcome::Undecided => {
                knowledge.doubtful.extend(slice.iter().map(|literal| literal.subject().clone()))
            }
        }
        true
    }

    fn solve(&self, query: Query, deadline: Option<Instant>, reached: &mut Layer) -> Outcome {
        let mut reach = |layer: Layer| *reached = layer.max(*reached);
        reach(Layer::Cache);
        if let Some(known) = locked(&self.cache).outcomes.get(&query) {
            return known.clone();
        }
        reach(Layer::Cases);
        let outcome = by_cases(&query).or_else(|| {
            reach(Layer::Z3);
            smt::solve(&query, deadline)
        });
        // With more time, another path may get an answer.
        if outcome != Outcome::Undecided
            || deadline.is_none_or(|deadline| Instant::now() < deadline)
        {
            let mut cache = locked(&self.cache);
            if cache.constraints > CACHE_CAPACITY {
                *cache = Cache::default();
            }
            cache.constraints += query.constraints.len();
            cache.outcomes.insert(query, outcome.clone());
        }
        outcome
    }
}
