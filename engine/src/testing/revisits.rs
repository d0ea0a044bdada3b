//! Ends a path that comes to a state which the search has been in.
//!
//! States are looked at where a path is about to draw an input. One is its [outline](super::outline)
//! and the facts that bear on the symbols in that, with symbols numbered afresh. A state is covered
//! by an earlier one that has the same outline and only some of its facts, for that one stands for
//! at least the same executions. It is also covered by one of the first few visits that are
//! [patterns](super::patterns), if the solver shows it to be an instance. The path that made a visit always goes on, and is known to be
//! possible, so whatever a covered path could meet is met from there. It must also have used no more
//! of any source, so that it has as much room left.

use gillie_gil::{Domain, Type};
use gillie_solver::{Answer, Path, Term, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explorer::Explorer;
use super::outline::{MOST_TERMS, outline};
use super::patterns::Pattern;
use super::turn::{Tally, Turn};
use super::visits::{MOST_PATTERNS, Visit, VisitId};
use crate::Memory;

const MOST_FACTS: usize = 256;
/// What may be spent on looking, in terms: at first, for each unit of work, and for each success.
const CREDIT: [i64; 3] = [20_000, 16, 2_000];
/// How many terms all visits together may hold.
const CAPACITY: usize = 1 << 22;
/// What a look, and each symbolic term in it, cost beside a plain term.
const LOOK_COST: i64 = 32;
/// How many queries about patterns may fail at first. Each repeated state allows one more.
const MISMATCHES: u64 = 64;
/// A path that draws inputs and does not fork is looked at a few times in each so many.
const INPUTS_BETWEEN_LOOKS: u32 = 256;

impl Tally {
    /// What a search that has done this much work may still spend on looking.
    pub(super) fn credit_for_looking(&self, work: i64) -> i64 {
        CREDIT[0] + CREDIT[1] * work + CREDIT[2] * self.revisits as i64 - self.outlining
    }
}

impl<'c, M: Memory> Turn<'_, 'c, M> {
    pub(super) fn is_revisit(&mut self, explorer: &mut Explorer<'c, M>) -> bool {
        let inputs = explorer.inputs;
        let is_due = std::mem::take(&mut explorer.past.has_forked)
            || inputs >= INPUTS_BETWEEN_LOOKS && inputs % INPUTS_BETWEEN_LOOKS < 8;
        let tally = &self.harvest.tally;
        if !is_due || self.credit + CREDIT[2] * tally.revisits as i64 <= tally.outlining {
            return false;
        }
        let (sizes, is_loose) =
            (explorer.sources.sizes(), explorer.sources.is_loose(self.test.options));
        if is_loose && self.test.caution.distrusts_sizes {
            return false;
        }
        let described = outline(&explorer.state, &self.test.start)
            .and_then(|own| Some((self.describe(explorer, own.clone())?, own)));
        let Some(((outline, facts), own)) = described else {
            self.harvest.tally.outlining += MOST_TERMS as i64;
            return false;
        };
        let mut earlier =
            self.record.visits.like(&outline).iter().chain(self.harvest.visits.like(&outline));
        let covering = earlier.find(|visit| {
            self.harvest.tally.outlining += 1;
            is_within(&visit.sizes, &sizes)
                && visit.facts.iter().all(|fact| facts.binary_search(fact).is_ok())
        });
        let covering =
            covering.map(|visit| visit.id).or_else(|| self.pattern_of(explorer, &own, &sizes));
        let is_full = self.record.visits.terms + self.harvest.visits.terms > CAPACITY;
        if covering.is_none() && is_full
            || explorer.state.cx.path.check(&Term::Bool(true)) != Answer::Yes
            || covering.is_some() && self.holds_denied_leak(explorer)
        {
            return false;
        }
        let visits = &mut self.harvest.visits;
        let id = covering.unwrap_or(VisitId {
            wave: self.record.waves,
            turn: self.index,
            serial: visits.terms,
        });
        if let Some(from) =
            explorer.past.visit.replace(id).filter(|_| !self.record.tally.has_possible_end)
        {
            visits.steps.push((from, id));
        }
        if covering.is_none() {
            if self.record.visits.patterns.len() + visits.patterns.len() < MOST_PATTERNS {
                visits.patterns.extend(
                    Pattern::new(&outline, &facts).map(|pattern| (id, sizes.clone(), pattern)),
                );
            }
            visits.terms += outline.len() + facts.len();
            visits.by_outline.entry(outline).or_default().push(Visit { id, facts, sizes });
        }
        self.harvest.tally.has_loose_visit |= is_loose;
        self.harvest.tally.revisits += u64::from(covering.is_some());
        covering.is_some()
    }

    fn pattern_of(
        &mut self,
        explorer: &mut Explorer<'c, M>,
        outline: &[Term],
        sizes: &[u32],
    ) -> Option<VisitId> {
        let patterns = self.record.visits.patterns.iter().chain(&self.harvest.visits.patterns);
        patterns.filter(|(_, used, _)| is_within(used, sizes)).find_map(|(id, _, pattern)| {
            let (before, own) = (&self.record.tally, &mut self.harvest.tally);
            if before.mismatches + own.mismatches >= MISMATCHES + before.revisits + own.revisits {
                return None;
            }
            let is_instance = explorer.state.cx.proves(&pattern.instance(outline)?);
            own.mismatches += u64::from(!is_instance);
            is_instance.then_some(*id)
        })
    }

    /// The outline of a path and its facts in order, with their symbols numbered afresh.
    fn describe(
        &mut self,
        explorer: &mut Explorer<'c, M>,
        mut outline: Vec<Term>,
    ) -> Option<(Vec<Term>, Vec<Term>)> {
        let (path, past) = (&explorer.state.cx.path, &mut explorer.past);
        let older = past.facts.iter().flat_map(|facts| facts.iter().cloned());
        let facts: Vec<Term> = older.chain(path.facts_since(past.facts_seen)).collect();
        let symbolic = outline.iter().filter(|term| !term.is_concrete()).count() + facts.len();
        self.harvest.tally.outlining += outline.len() as i64 + LOOK_COST * (1 + symbolic as i64);
        let mut facts = connected(&outline, facts);
        (past.facts, past.facts_seen) = (Some(facts[..].into()), path.fact_count());
        if facts.len() > MOST_FACTS {
            return None;
        }
        let mut fresh = Path::new(self.test.options.solver.clone(), None);
        let mut names: FxHashMap<Variable, Term> = FxHashMap::default();
        for term in outline.iter_mut().chain(&mut facts).filter(|term| !term.is_concrete()) {
            for symbol in term.variables() {
                // Another kind of symbol may be a pointer, and its block cannot be renumbered.
                let Domain::Of(Type::Bool | Type::Int | Type::Machine(_) | Type::Float(_)) =
                    symbol.domain()
                else {
                    return None;
                };
                names.entry(symbol).or_insert_with(|| fresh.fresh(symbol.domain(), 0));
            }
            *term = term.substitute(&mut |symbol| names.get(&symbol).cloned());
        }
        facts.sort();
        Some((outline, facts))
    }
}

fn is_within(earlier: &[u32], later: &[u32]) -> bool {
    earlier.iter().zip(later.iter().chain(std::iter::repeat(&0))).all(|(one, other)| one <= other)
}

/// The facts that shared symbols link to these terms, each once and in their order.
fn connected(terms: &[Term], mut facts: Vec<Term>) -> Vec<Term> {
    let mut waiting: Vec<Variable> =
        terms.iter().filter(|it| !it.is_concrete()).flat_map(Term::variables).collect();
    if waiting.is_empty() {
        return Vec::new();
    }
    let mut mentions: FxHashMap<Variable, Vec<&Term>> = FxHashMap::default();
    for fact in &facts {
        fact.variables().for_each(|symbol| mentions.entry(symbol).or_default().push(fact));
    }
    let mut linked = FxHashSet::default();
    while let Some(symbol) = waiting.pop() {
        for fact in mentions.remove(&symbol).into_iter().flatten() {
            if linked.insert(fact.clone()) {
                waiting.extend(fact.variables());
            }
        }
    }
    facts.retain(|fact| linked.remove(fact));
    facts
}
