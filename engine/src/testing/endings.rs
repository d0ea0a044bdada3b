//! What `test` makes of a path that ends: a fault is replayed before it is reported.

use std::sync::atomic::Ordering;

use gillie_gil::{Kind, Span};
use gillie_solver::Term;

use super::{AFTER_FAILURE, Exploration, Explorer, Tally, lock};
use crate::budget::Budget;
use crate::execution::{Replay, State};
use crate::findings::{Names, leak_finding};
use crate::stop::Reason;
use crate::{Fault, Finding, Memory, RunEnd};

impl<'c, M: Memory> Exploration<'c, M> {
    pub(super) fn finished(&self, mut explorer: Explorer<'c, M>) {
        if !self.tested_something.load(Ordering::Relaxed) && explorer.state.cx.path_is_possible() {
            self.tested_something.store(true, Ordering::Relaxed);
        }
        let entry = self.code.procedure(self.entry.named).span;
        let value = explorer.state.operand();
        let mut seen = rustc_hash::FxHashSet::default();
        for leak in explorer.state.leaks_at_end(&value) {
            let place = leak.site.unwrap_or(entry);
            if seen.insert(place) {
                self.suspect(&mut explorer, Kind::Leak, place, |state| {
                    leak_finding(state, &leak, entry)
                });
            }
        }
    }

    pub(super) fn stopped(&self, mut explorer: Explorer<'c, M>, reason: Reason, tally: &mut Tally) {
        let Some(fault) = reason.into_whole_program_fault() else { return };
        tally.paths += 1;
        if fault.kind == Kind::Timeout && self.out_of_time.swap(true, Ordering::Relaxed) {
            return;
        }
        if fault.kind.is_gap() {
            return self.gap(&explorer.state, &fault);
        }
        self.tested_something.store(true, Ordering::Relaxed);
        let place = explorer.state.place_of(&fault);
        self.suspect(&mut explorer, fault.kind, place, |state| Finding::of_fault(state, &fault));
    }

    pub(super) fn gap(&self, state: &State<'c, M>, fault: &Fault) {
        let mut ledger = lock(&self.ledger);
        if ledger.wants(fault.kind, state.place_of(fault), &state.trail) {
            ledger.add(&state.trail, Finding::of_fault(state, fault));
        }
    }

    /// Reports what a path met as a concrete run shows it, or else as doubted.
    fn suspect(
        &self,
        explorer: &mut Explorer<'c, M>,
        kind: Kind,
        place: Span,
        symbolic: impl FnOnce(&State<'c, M>) -> Finding,
    ) {
        if self.options.allow.contains(&kind) {
            lock(&self.ledger).allowed.insert((kind, place));
            return;
        }
        if !lock(&self.ledger).wants(kind, place, &explorer.state.trail) {
            return;
        }
        let finding = match self.replay(explorer, kind, place) {
            Ok(finding) => finding,
            Err(_) if !explorer.state.cx.path_is_possible() => return,
            Err(reason) => symbolic(&explorer.state).doubted(reason),
        };
        if finding.is_error && self.options.timeout.is_none() {
            self.after_failure.get_or_init(|| self.budget.at_most(AFTER_FAILURE));
        }
        lock(&self.ledger).add_as(kind, &explorer.state.trail, finding);
    }

    fn replay(
        &self,
        explorer: &mut Explorer<'c, M>,
        kind: Kind,
        place: Span,
    ) -> Result<Finding, Kind> {
        let inputs: Vec<Term> =
            explorer.state.inputs.to_vec().into_iter().map(|given| given.value).collect();
        let model = explorer.state.cx.path.smallest_model(&inputs).ok_or(Kind::Solver)?;
        let values: Option<Vec<_>> = inputs.iter().map(|input| model.evaluate(input)).collect();
        let mut replay = Replay::new(
            values.ok_or(Kind::Solver)?,
            self.options,
            Budget::start(self.options, Budget::USUAL),
        );
        let met = match replay.whole_program(self.code, &self.entry) {
            RunEnd::Stopped(finding) => vec![*finding],
            RunEnd::Finished(_, leaks) => leaks,
            _ => Vec::new(),
        };
        let finding = met
            .into_iter()
            .find(|met| (met.kind, met.span) == (kind, place))
            .ok_or(Kind::Unconfirmed)?;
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
        Ok(Finding { confirmed: true, trace: trace.unwrap_or_default(), ..finding })
    }
}
