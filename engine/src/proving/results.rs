//! From proofs to results: whether each ends, its warnings, and what it rests on.
//!
//! A result rests on each specification and lemma that its paths used. One that this run proves
//! hands on its own assumptions, and any other is an assumption itself.

use std::sync::OnceLock;

use index_vec::IndexVec;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::unit::Unit;
use super::{Logic, Proved, Prover, lone, termination, walk};
use crate::budget::Budget;
use crate::code::Code;
use crate::execution::Trail;
use crate::footprint::{Footprint, Journal};
use crate::{Analysis, Assumption, Memory, Options, Outcome, Target, Verdict};

type Assumptions = FxHashSet<Assumption>;

/// What is known of one unit. Each part is worked out once, by the first thread that wants it.
#[derive(Default)]
struct Record<'r> {
    /// Present if the run gives it a result.
    target: Option<&'r Target>,
    proved: OnceLock<Proved>,
    /// Its result, but for the assumptions that come from what it used.
    judged: OnceLock<Outcome>,
    assumptions: OnceLock<Assumptions>,
}

pub(super) struct Run<'r, M: Memory> {
    code: &'r Code<M>,
    logic: &'r Logic<'r>,
    options: &'r Options,
    targets: &'r [Target],
    records: IndexVec<Unit, Record<'r>>,
}

impl<'r, M: Memory> Run<'r, M> {
    pub(super) fn new(
        code: &'r Code<M>,
        logic: &'r Logic<'r>,
        options: &'r Options,
        targets: &'r [Target],
    ) -> Self {
        let mut records: IndexVec<Unit, _> =
            (0..logic.units.count()).map(|_| Record::default()).collect();
        for target in targets {
            logic
                .units
                .find(target)
                .into_iter()
                .for_each(|unit| records[unit].target = Some(target));
        }
        Run { code, logic, options, targets, records }
    }

    pub(super) fn outcomes(&self, progress: &(dyn Fn(&Outcome) + Sync)) -> Vec<Outcome> {
        let mut outcomes: Vec<OnceLock<Outcome>> = Vec::new();
        outcomes.resize_with(self.targets.len(), OnceLock::new);
        // Every proof is begun before a thread waits for those that its result rests on.
        let tasks = [false, true].into_iter().flat_map(|may_wait| {
            self.targets
                .iter()
                .zip(&outcomes)
                .map(move |(target, outcome)| (target, outcome, may_wait))
        });
        tasks.par_bridge().for_each(|(target, outcome, may_wait)| {
            let unit = self.logic.units.find(target);
            if may_wait || unit.is_none_or(|unit| self.is_ready(unit)) {
                outcome.get_or_init(|| {
                    let outcome = self.outcome(target, unit);
                    progress(&outcome);
                    outcome
                });
            }
        });
        outcomes.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    /// Proves a unit, and says whether its result has no other proof to wait for.
    fn is_ready(&self, unit: Unit) -> bool {
        self.used(unit).all(|used| {
            let record = &self.records[used];
            used == unit || record.target.is_none() || record.assumptions.get().is_some()
        })
    }

    fn outcome(&self, target: &Target, unit: Option<Unit>) -> Outcome {
        let Some(unit) = unit else {
            return Outcome::of_unknown(Analysis::Verify, target, self.options);
        };
        let mut assumptions: Vec<Assumption> = self.assumptions(unit).iter().cloned().collect();
        assumptions.sort_by(|a, b| {
            (&a.clause, a.span.start, a.span.end).cmp(&(&b.clause, b.span.start, b.span.end))
        });
        let (states, footprint) =
            (self.proved(unit).states.clone(), self.proved(unit).footprint.clone());
        Outcome { states, assumptions, footprint, ..self.judged(unit, target).clone() }
    }

    fn proved(&self, unit: Unit) -> &Proved {
        self.records[unit].proved.get_or_init(|| {
            let Run { code, logic, options, .. } = *self;
            let budget = Budget::start(options, Budget::USUAL);
            let journal = &Journal::new(options.records_reads);
            let prover = Prover { code, logic, options, budget, journal, respects_manual: true };
            let proved = walk::prove(&prover, unit);
            // Whether a call ends depends on the proofs of all that it leads to.
            let reads_call_graph = proved.evidence.calls.iter().any(|call| call.must_end);
            Proved { footprint: Footprint { reads_call_graph, ..journal.footprint() }, ..proved }
        })
    }

    fn judged(&self, unit: Unit, target: &Target) -> &Outcome {
        self.records[unit].judged.get_or_init(|| {
            let (units, mut ledger) = (&self.logic.units, self.proved(unit).ledger.clone());
            let endless = termination::check(units, unit, &|unit| &self.proved(unit).evidence);
            let warnings = units.cases(unit).iter().flat_map(lone::warnings);
            for finding in endless.into_iter().chain(warnings) {
                ledger.add(&Trail::default(), finding);
            }
            ledger.outcome(Analysis::Verify, target, self.options)
        })
    }

    /// The verdict that this run gives a unit, if it gives one.
    fn verdict(&self, unit: Unit) -> Option<Verdict> {
        Some(self.judged(unit, self.records[unit].target?).verdict)
    }

    fn used(&self, unit: Unit) -> impl Iterator<Item = Unit> {
        self.proved(unit).evidence.calls.iter().map(|call| call.to.0)
    }

    /// Those of callees come first, with a stack of its own, since calls may nest very deeply.
    fn assumptions(&self, unit: Unit) -> &Assumptions {
        let mut waiting = vec![unit];
        loop {
            if let Some(known) = self.records[unit].assumptions.get() {
                return known;
            }
            let next = waiting.last().copied().unwrap_or(unit);
            let slot = &self.records[next].assumptions;
            match slot.get().is_none().then(|| self.gather(next)) {
                Some(Err(callees)) => waiting.extend(callees),
                gathered => {
                    gathered.into_iter().flatten().for_each(|found| drop(slot.set(found)));
                    waiting.pop();
                }
            }
        }
    }

    /// All that a unit rests on, or else the proved units outside its group that must come first.
    fn gather(&self, unit: Unit) -> Result<Assumptions, Vec<Unit>> {
        let (mut found, mut missing) = (Assumptions::default(), Vec::new());
        let (mut members, mut seen) = (vec![unit], FxHashSet::from_iter([unit]));
        while let Some(member) = members.pop() {
            let own = self.records[member].target.map(|target| self.judged(member, target));
            found.extend(own.into_iter().flat_map(|own| own.assumptions.iter().cloned()));
            for used in self.used(member).filter(|used| seen.insert(*used)) {
                match (self.verdict(used), self.records[used].assumptions.get()) {
                    (Some(Verdict::Ok), _) if self.logic.units.in_one_group(unit, used) => {
                        members.push(used)
                    }
                    (Some(Verdict::Ok), Some(known)) => found.extend(known.iter().cloned()),
                    (Some(Verdict::Ok), None) => missing.push(used),
                    (verdict, _) => drop(found.insert(self.unproved(used, verdict))),
                }
            }
        }
        if missing.is_empty() { Ok(found) } else { Err(missing) }
    }

    fn unproved(&self, unit: Unit, verdict: Option<Verdict>) -> Assumption {
        let units = &self.logic.units;
        let why = match verdict {
            Some(Verdict::Failed) => "its proof failed",
            Some(Verdict::Inconclusive) => "its proof is inconclusive",
            None if units.why_trusted(unit).is_none() => "this run left its proof out",
            _ => "it is trusted",
        };
        let clause = format!("{} holds, though {why}", units.promise(unit));
        Assumption { span: units.span(unit), clause }
    }
}
