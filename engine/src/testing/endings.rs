//! What `test` makes of a path that ends: a fault is replayed before it is reported.

use std::sync::atomic::Ordering;

use gillie_gil::{Kind, Span};
use gillie_solver::Term;
use rustc_hash::FxHashMap;

use super::{AFTER_FAILURE, Exploration, Explorer, Tally, lock};
use crate::budget::Budget;
use crate::code::Instruction;
use crate::concrete::Replay;
use crate::ending::PathEnd;
use crate::execution::State;
use crate::findings::{Names, leak_findings, warning_findings};
use crate::stop::Reason;
use crate::{Fault, Finding, Leak, Memory, RunEnd};

/// The findings of a concrete run by kind and place, or the kind of gap that kept it from running.
type Replayed = Result<FxHashMap<(Kind, Span), Finding>, Kind>;

impl<'c, M: Memory> Exploration<'c, M> {
    pub(super) fn finished(&self, mut explorer: Explorer<'c, M>, tally: &mut Tally) {
        // An undecided query may have let an impossible path come this far. One possible path is
        // enough to show that the test is not vacuous.
        if !self.has_finished.load(Ordering::Relaxed) {
            if !explorer.state.cx.path_is_possible() {
                return tally.end(&explorer.state, PathEnd::Infeasible);
            }
            self.has_finished.store(true, Ordering::Relaxed);
        }
        tally.end(&explorer.state, PathEnd::Finished);
        let (state, entry) = (&mut explorer.state, self.code.procedure(self.entry.named).span);
        let mut leaks = state.possible_leaks_at_end(&state.operand());
        if !leaks.is_empty() {
            let (ledger, place) = (lock(&self.ledger), |leak: &Leak| leak.site.unwrap_or(entry));
            leaks.retain(|(leak, _)| ledger.wants(Kind::Leak, place(leak), &state.trail));
        }
        let (certain, possible): (Vec<_>, Vec<_>) =
            leaks.into_iter().partition(|(_, condition)| *condition == Term::Bool(true));
        let certain: Vec<Leak> = certain.into_iter().map(|(leak, _)| leak).collect();
        let warnings = leak_findings(state, &certain, entry);
        self.warned(&mut explorer, warnings);
        // Each is the end of a narrower path. They need not fork, as nothing follows.
        for (leak, condition) in possible {
            let place = leak.site.unwrap_or(entry);
            let mut narrower = explorer.clone();
            if narrower.state.take_side(&condition, true)
                && lock(&self.ledger).wants(Kind::Leak, place, &narrower.state.trail)
                && narrower.state.cx.path_is_possible()
            {
                let warnings = leak_findings(&narrower.state, &[leak], entry);
                self.warned(&mut narrower, warnings);
            }
        }
    }

    /// Reports these warnings and those that the path gave on its way, with one replay for all.
    pub(super) fn warned(&self, explorer: &mut Explorer<'c, M>, mut warnings: Vec<Finding>) {
        warnings.extend(warning_findings(&explorer.state));
        let mut replayed = None;
        for warning in warnings {
            let (kind, place) = (warning.kind, warning.span);
            if kind.is_gap() {
                lock(&self.ledger).add(&explorer.state.trail, warning);
            } else if self.options.allow.contains(&kind) {
                lock(&self.ledger).hidden.insert((kind, place));
            } else {
                self.report(explorer, (kind, place), &mut replayed, |_| warning);
            }
        }
    }

    pub(super) fn stopped(&self, mut explorer: Explorer<'c, M>, reason: Reason, tally: &mut Tally) {
        let end = match reason.into_whole_program_fault() {
            Some(fault) => self.faulted(&mut explorer, &fault),
            None => match explorer.state.frame.instruction() {
                Instruction::Assume { .. } | Instruction::Vanish => PathEnd::Excluded,
                _ => PathEnd::Infeasible,
            },
        };
        tally.end(&explorer.state, end);
    }

    fn faulted(&self, explorer: &mut Explorer<'c, M>, fault: &Fault) -> PathEnd {
        let (kind, place) = (fault.kind, explorer.state.place_of(fault));
        if kind.is_gap() {
            // Time runs out on every path at once, and one finding says so.
            if kind != Kind::Timeout || !self.out_of_time.swap(true, Ordering::Relaxed) {
                self.gap(&explorer.state, fault);
            }
            return PathEnd::Gap(kind);
        }
        self.warned(explorer, Vec::new());
        if self.options.allow.contains(&kind) {
            return PathEnd::Allowed(kind, place);
        }
        match self.report(explorer, (kind, place), &mut None, |it| Finding::of_fault(it, fault)) {
            true => PathEnd::Fault,
            false => PathEnd::Infeasible,
        }
    }

    pub(super) fn gap(&self, state: &State<'c, M>, fault: &Fault) {
        let mut ledger = lock(&self.ledger);
        if ledger.wants(fault.kind, state.place_of(fault), &state.trail) {
            ledger.add(&state.trail, Finding::of_fault(state, fault));
        }
    }

    /// Reports what a path met as a concrete run shows it, or else as doubted. It answers `false`
    /// if the path turns out to be impossible.
    fn report(
        &self,
        explorer: &mut Explorer<'c, M>,
        (kind, place): (Kind, Span),
        replayed: &mut Option<Replayed>,
        symbolic: impl FnOnce(&State<'c, M>) -> Finding,
    ) -> bool {
        if !lock(&self.ledger).wants(kind, place, &explorer.state.trail) {
            return true;
        }
        let met = match replayed.get_or_insert_with(|| self.replay(explorer)) {
            Ok(met) => met.remove(&(kind, place)).ok_or(Kind::Unconfirmed),
            Err(reason) => Err(*reason),
        };
        let finding = match met {
            Ok(finding) => finding,
            Err(_) if !explorer.state.cx.path_is_possible() => return false,
            Err(reason) => symbolic(&explorer.state).doubted(reason),
        };
        if finding.is_error && self.options.timeout.is_none() {
            self.after_failure.get_or_init(|| self.budget.at_most(AFTER_FAILURE));
        }
        lock(&self.ledger).add_as(kind, &explorer.state.trail, finding);
        true
    }

    /// Runs the program on the smallest inputs that take this path.
    fn replay(&self, explorer: &mut Explorer<'c, M>) -> Replayed {
        let inputs: Vec<Term> =
            explorer.state.inputs.to_vec().into_iter().map(|given| given.value).collect();
        let model = explorer.state.cx.path.smallest_model(&inputs).ok_or(Kind::Solver)?;
        let values: Option<Vec<_>> = inputs.iter().map(|input| model.evaluate(input)).collect();
        let mut replay = Replay::new(
            values.ok_or(Kind::Solver)?,
            self.options,
            Budget::start(self.options, Budget::USUAL),
        );
        let mut met = match replay.whole_program(self.code, &self.entry) {
            RunEnd::Stopped(finding) => vec![*finding],
            RunEnd::Finished(_, warnings) => warnings,
            RunEnd::Aborted | RunEnd::Vanished(_) | RunEnd::BadInput(_) => Vec::new(),
        };
        met.append(&mut replay.warnings);
        let trace = replay.recorder.map(|recorder| {
            let mut names = Names::of_program(&explorer.state, imbl::OrdMap::new());
            names.offer_inputs(&explorer.state, &mut explorer.state.cx.clone());
            let conditions = explorer.conditions.to_vec();
            recorder.into_trace(
                &conditions
                    .iter()
                    .map(|(since, fact)| (*since, names.expr(fact)))
                    .collect::<Vec<_>>(),
            )
        });
        let trace = trace.unwrap_or_default();
        let confirmed = met.into_iter().map(|finding| {
            let key = (finding.kind, finding.span);
            (key, Finding { confirmed: true, trace: trace.clone(), ..finding })
        });
        Ok(confirmed.collect())
    }
}
