//! What all paths share, and how a slice of one path reaches the cache and the rungs after it.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use tracing::Level;

use crate::checking::Checks;
use crate::interrupts::{Interrupts, Watch};
use crate::knowledge::Knowledge;
use crate::locked;
use crate::query::{Outcome, Query};
use crate::search::Progress;
use crate::statistics::{Layer, Statistics};
use crate::{Answer, Term, ladder};

/// The cache starts afresh when it holds so many constraints.
const CACHE_CAPACITY: usize = 200_000;

/// A quick answer looks at no larger slice.
const LARGEST_QUICK_SLICE: usize = 16;

/// How hard a path tries to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// A small, fixed amount of work and no Z3. What it leaves undecided depends on the path's
    /// model, and so is the same on every run only if the path has never made a full effort.
    Quick,
    /// Every method, but none for long.
    Brief,
    Full,
}

/// What one query may spend.
#[derive(Clone, Copy)]
pub(crate) struct Means {
    pub effort: Effort,
    pub deadline: Option<Instant>,
}

#[derive(Default)]
struct Cache {
    outcomes: FxHashMap<(Query, Effort), Outcome>,
    constraints: usize,
}

/// What the paths of all threads share: the cache and the statistics.
#[derive(Default)]
pub struct Solver {
    cache: Mutex<Cache>,
    pub(crate) statistics: Statistics,
    pub(crate) interrupts: Interrupts,
    /// Present if answers are to be confirmed.
    pub(crate) checks: Option<Mutex<Checks>>,
    /// Decides which queries to leave undecided, and how many in a hundred.
    flakiness: Option<(Mutex<fastrand::Rng>, u8)>,
}

impl Solver {
    /// For tests: confirms every answer on the facts as they were assumed.
    pub fn checking() -> Solver {
        Solver { checks: Some(Mutex::default()), ..Solver::default() }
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
        self.checks.as_ref().map(|checks| locked(checks).disagreements.clone()).unwrap_or_default()
    }

    pub(crate) fn watch(&self, means: Means) -> Watch<'_> {
        Watch { deadline: means.deadline, interrupts: Some(&self.interrupts) }
    }

    pub(crate) fn flakes(&self) -> bool {
        self.flakiness.as_ref().is_some_and(|(random, percent)| locked(random).u8(..100) < *percent)
    }

    /// Whether the knowledge is satisfiable. On `Yes` its model satisfies it.
    pub(crate) fn settle(
        &self,
        knowledge: &mut Knowledge,
        means: Means,
        reached: &mut Layer,
    ) -> Answer {
        loop {
            let progress = match means.effort {
                Effort::Quick => knowledge.mend_quickly(reached),
                Effort::Brief | Effort::Full => knowledge.mend(reached),
            };
            let broken = match progress {
                Progress::Done => break,
                Progress::Refuted => return Answer::No,
                Progress::Stuck(broken) => broken,
            };
            if !self.settle_slice(knowledge, &broken, means, reached) {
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
        means: Means,
        reached: &mut Layer,
    ) -> bool {
        let limit =
            if means.effort == Effort::Quick { LARGEST_QUICK_SLICE + 1 } else { usize::MAX };
        let slice = knowledge.slice(seed, limit);
        if slice.len() == limit {
            knowledge.unchecked.retain(|subject| subject != seed.subject());
            knowledge.doubtful.push(seed.subject().clone());
            return true;
        }
        let (query, originals) = Query::new(&slice, knowledge);
        let subjects: FxHashSet<&Term> = slice.iter().map(Term::subject).collect();
        knowledge.unchecked.retain(|subject| !subjects.contains(subject));
        match self.solve(query, means, reached) {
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

    fn solve(&self, query: Query, means: Means, reached: &mut Layer) -> Outcome {
        *reached = Layer::Cache.max(*reached);
        let key = (query, means.effort);
        if let Some(known) = locked(&self.cache).outcomes.get(&key) {
            return known.clone();
        }
        let query = &key.0;
        let began = tracing::enabled!(target: "solver", Level::INFO).then(Instant::now);
        let watch = self.watch(means);
        let (outcome, rung) = ladder::climb(query, means.effort, watch);
        *reached = rung.max(*reached);
        began.inspect(|began| trace(query, &outcome, rung, began.elapsed()));
        if outcome == Outcome::Unsatisfiable && self.checks.is_some() {
            self.audit_refutation(query, rung);
        }
        // With more time, another path may get an answer.
        if outcome != Outcome::Undecided || !watch.is_over() {
            let mut cache = locked(&self.cache);
            if cache.constraints > CACHE_CAPACITY {
                *cache = Cache::default();
            }
            cache.constraints += query.constraints.len();
            cache.outcomes.insert(key, outcome.clone());
        }
        outcome
    }
}

/// A query that got past the cache: at `info` if it was slow or undecided, and else at `debug`.
fn trace(query: &Query, outcome: &Outcome, rung: Layer, took: Duration) {
    const SLOW: Duration = Duration::from_millis(50);
    let answer = match outcome {
        Outcome::Unsatisfiable => "no",
        Outcome::Satisfied(_) => "yes",
        Outcome::Undecided => "undecided",
    };
    let constraints = query.constraints.len();
    if took >= SLOW || *outcome == Outcome::Undecided {
        tracing::info!(target: "solver", answer, ?rung, ?took, constraints, "query");
    } else {
        tracing::debug!(target: "solver", answer, ?rung, ?took, constraints, "query");
    }
    tracing::trace!(target: "solver", constraints = ?query.constraints);
}
