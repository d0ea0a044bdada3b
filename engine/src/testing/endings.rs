//! What `test` makes of a path that ends: a fault is replayed before it is reported.

use gillie_gil::{Kind, Span};
use gillie_solver::{Answer, Term};
use rustc_hash::FxHashMap;

use super::explorer::Explorer;
use super::sources::Sample;
use super::turn::{Test, Turn};
use super::witnesses::Witness;
use crate::budget::Budget;
use crate::code::Instruction;
use crate::concrete::Replay;
use crate::ending::PathEnd;
use crate::execution::{State, Trail};
use crate::findings::{Names, leak_findings, warning_findings};
use crate::stop::Reason;
use crate::{Fault, Finding, Leak, Memory, RunEnd, Snapshot};

/// The findings of a concrete run by kind and place, or the kind of gap that kept it from running.
type Replayed = Result<FxHashMap<(Kind, Span), Finding>, Kind>;

impl<'c, M: Memory> Test<'c, M> {
    fn replay(&self, sample: &Sample) -> Replay<'c, 'static> {
        let budget = Budget::start(self.options, Budget::USUAL);
        let mut replay = Replay::new(sample.inputs.clone(), self.options, budget);
        replay.surround(sample.surroundings.clone());
        replay.unset = Some(sample.unset.clone());
        replay
    }

    /// The states of a run that no path stands for.
    pub(super) fn trace(&self, sample: &Sample) -> Vec<Snapshot> {
        let mut replay = self.replay(sample);
        replay.pads_inputs = true;
        replay.whole_program(self.code, &self.entry);
        replay.recorder.map(|recorder| recorder.into_trace(&[])).unwrap_or_default()
    }
}

impl<'c, M: Memory> Turn<'_, 'c, M> {
    pub(super) fn ended(&mut self, mut explorer: Box<Explorer<'c, M>>, mut end: PathEnd) {
        if matches!(end, PathEnd::Finished | PathEnd::Endless) && !self.may_be_taken(&mut explorer)
        {
            end = PathEnd::Infeasible;
        }
        self.end(&explorer, end);
        match end {
            PathEnd::Finished => self.finished(&mut explorer),
            PathEnd::Infeasible => {}
            _ => self.warned(&mut explorer, Vec::new()),
        }
    }

    /// For a path that has ended, and that some input may take.
    fn witness(&mut self, explorer: &Explorer<'c, M>, ended_well: bool) {
        let (before, own) = (&self.record.witnessed, &mut self.harvest.witnessed);
        let found = Witness::all(explorer, ended_well, |claim| {
            !before.contains(&(claim.0, true)) && !before.contains(&claim) && own.insert(claim)
        });
        self.harvest.witnesses.extend(found);
    }

    /// An undecided query may have let an impossible path come this far. One possible path is enough
    /// to show that the test is not vacuous.
    fn may_be_taken(&mut self, explorer: &mut Explorer<'c, M>) -> bool {
        let tally = &mut self.harvest.tally;
        if tally.has_possible_end || self.record.tally.has_possible_end {
            return true;
        }
        let answer = explorer.state.cx.path.check(&Term::Bool(true));
        tally.has_possible_end |= answer == Answer::Yes;
        tally.has_doubtful_end |= answer == Answer::Undecided;
        answer != Answer::No
    }

    fn wants(&self, kind: Kind, place: Span, trail: &Trail) -> bool {
        [&self.record.ledger, &self.harvest.ledger].iter().all(|it| it.wants(kind, place, trail))
    }

    /// Whether a path has lost a block, and that is an error. It shows only at the path's end.
    pub(super) fn holds_denied_leak(&self, explorer: &mut Explorer<'c, M>) -> bool {
        self.test.options.deny.contains(&Kind::Leak)
            && !explorer.state.possible_leaks_at_end(&Term::Null).is_empty()
    }

    fn finished(&mut self, explorer: &mut Explorer<'c, M>) {
        let (state, entry) =
            (&mut explorer.state, self.test.code.procedure(self.test.entry.named).span);
        let mut leaks = state.possible_leaks_at_end(&state.operand());
        leaks.retain(|(leak, _)| self.wants(Kind::Leak, leak.site.unwrap_or(entry), &state.trail));
        let (certain, possible): (Vec<_>, Vec<_>) =
            leaks.into_iter().partition(|(_, condition)| *condition == Term::Bool(true));
        let certain: Vec<Leak> = certain.into_iter().map(|(leak, _)| leak).collect();
        let warnings = leak_findings(state, &certain, entry);
        self.warned(explorer, warnings);
        // Each is the end of a narrower path. They need not fork, as nothing follows.
        for (leak, condition) in possible {
            let place = leak.site.unwrap_or(entry);
            let mut narrower = explorer.clone();
            if narrower.state.take_side(&condition, true)
                && self.wants(Kind::Leak, place, &narrower.state.trail)
                && narrower.state.cx.path_is_possible()
            {
                let warnings = leak_findings(&narrower.state, &[leak], entry);
                self.warned(&mut narrower, warnings);
            }
        }
    }

    /// Reports these warnings and those that the path gave on its way, with one replay for all.
    fn warned(&mut self, explorer: &mut Explorer<'c, M>, mut warnings: Vec<Finding>) {
        warnings.extend(warning_findings(&explorer.state));
        let mut replayed = None;
        for warning in warnings {
            let (kind, place) = (warning.kind, warning.span);
            if kind.is_gap() {
                self.harvest.tally.has_gap_after_join |= explorer.joins > 0;
                self.harvest.ledger.add(&explorer.state.trail, warning);
            } else if self.test.options.allow.contains(&kind) {
                self.harvest.ledger.hidden.insert((kind, place));
            } else {
                self.report(explorer, (kind, place), &mut replayed, |_| warning);
            }
        }
    }

    pub(super) fn stopped(&mut self, mut explorer: Box<Explorer<'c, M>>, reason: Reason) {
        let end = match reason.into_whole_program_fault() {
            Some(fault) => self.faulted(&mut explorer, &fault),
            None => match explorer.state.frame.instruction() {
                Instruction::Assume { .. } | Instruction::Vanish => PathEnd::Excluded,
                _ => PathEnd::Infeasible,
            },
        };
        self.end(&explorer, end);
    }

    fn end(&mut self, explorer: &Explorer<'c, M>, end: PathEnd) {
        self.harvest.ledger.end(&explorer.state.cx.remarks, end);
        if let PathEnd::Gap(_) = end {
            self.harvest.tally.note_gap(explorer.sources.size());
        }
        if !matches!(end, PathEnd::Infeasible | PathEnd::Excluded) {
            self.witness(explorer, matches!(end, PathEnd::Finished | PathEnd::Covered));
        }
    }

    fn faulted(&mut self, explorer: &mut Explorer<'c, M>, fault: &Fault) -> PathEnd {
        let (kind, place) = (fault.kind, explorer.state.place_of(fault));
        if kind == Kind::Timeout {
            self.harvest.tally.is_out_of_time = true;
            self.harvest.timeout = Some(Finding::of_fault(&explorer.state, fault));
        } else if kind.is_gap() {
            self.harvest.tally.has_gap_after_join |= explorer.joins > 0;
            self.harvest.ledger.add_gap(&explorer.state, fault);
        }
        if kind.is_gap() {
            return PathEnd::Gap(kind);
        }
        if explorer.sources.is_cut() && self.is_due_to_cut(explorer, (kind, place)) {
            self.harvest.tally.has_size_gap = true;
            return PathEnd::Gap(Kind::Bound);
        }
        self.warned(explorer, Vec::new());
        if self.test.options.allow.contains(&kind) {
            return PathEnd::Allowed(kind, place);
        }
        match self.report(explorer, (kind, place), &mut None, |it| Finding::of_fault(it, fault)) {
            true => PathEnd::Fault,
            false => PathEnd::Infeasible,
        }
    }

    /// Whether a path only went past the part of its input that the library laid out.
    fn is_due_to_cut(&mut self, explorer: &mut Explorer<'c, M>, fault: (Kind, Span)) -> bool {
        // The result is short of larger inputs anyway, so a second replay is not worth its time.
        let is_known =
            [&self.record.tally, &self.harvest.tally].iter().any(|it| it.cuts.contains(&fault));
        let is_due = matches!(fault.0, Kind::OutOfBounds | Kind::Uninitialised)
            && (is_known || !self.replay(explorer).is_ok_and(|met| met.contains_key(&fault)));
        self.harvest.tally.cuts.extend(is_due.then_some(fault));
        is_due
    }

    /// Reports what a path met as a concrete run shows it, or else as doubted. It answers `false`
    /// if the path turns out to be impossible.
    fn report(
        &mut self,
        explorer: &mut Explorer<'c, M>,
        (kind, place): (Kind, Span),
        replayed: &mut Option<Replayed>,
        symbolic: impl FnOnce(&State<'c, M>) -> Finding,
    ) -> bool {
        let options = self.test.options;
        if !self.wants(kind, place, &explorer.state.trail)
            || self.harvest.tally.has_failed && options.fail_fast
        {
            return true;
        }
        let met = match replayed.get_or_insert_with(|| self.replay(explorer)) {
            Ok(met) => met.remove(&(kind, place)).ok_or(Kind::Unconfirmed),
            Err(reason) => Err(*reason),
        };
        let finding = match met {
            Ok(finding) => finding,
            Err(_) if !explorer.state.cx.path_is_possible() => {
                self.harvest.tally.has_oversized_finding |= explorer.sources.is_loose(options);
                return false;
            }
            Err(reason) => symbolic(&explorer.state).doubted(reason),
        };
        let tally = &mut self.harvest.tally;
        tally.has_failed |= finding.is_error || finding.confirmed && options.deny.contains(&kind);
        tally.has_gap_after_join |= !finding.confirmed && explorer.joins > 0;
        self.harvest.ledger.add_as(kind, &explorer.state.trail, finding);
        true
    }

    /// Runs the program on the smallest inputs that take this path.
    fn replay(&self, explorer: &mut Explorer<'c, M>) -> Replayed {
        let (sample, model) = explorer.sample(self.test.options)?;
        let mut replay = self.test.replay(&sample);
        let (code, entry) = (self.test.code, &self.test.entry);
        // A trace needs every step.
        let end = match explorer.last_concrete.as_deref().filter(|_| !self.test.options.record) {
            Some(state) => replay.rest_of_program(state.clone(), code.procedure(entry.named).span),
            None => replay.whole_program(code, entry),
        };
        let mut met = match end {
            RunEnd::Stopped(finding) => vec![*finding],
            RunEnd::Finished(_, warnings) => warnings,
            RunEnd::Aborted | RunEnd::Vanished(_) | RunEnd::BadInput(_) => Vec::new(),
        };
        met.append(&mut replay.warnings);
        let trace = replay.recorder.map(|recorder| {
            let mut names = Names::of_program(&explorer.state, imbl::OrdMap::new());
            names.offer_inputs(&explorer.state, &mut explorer.state.cx.clone());
            let conditions = explorer.story.conditions.to_vec().into_iter().map(|(since, fact)| {
                let since = model.evaluate(&since).and_then(|it| Term::from_value(&it).as_i128());
                (since.unwrap_or(0) as u64, names.expr(&fact))
            });
            recorder.into_trace(&conditions.collect::<Vec<_>>())
        });
        let trace = trace.unwrap_or_default();
        let confirmed = met.into_iter().map(|finding| {
            let key = (finding.kind, finding.span);
            (
                key,
                Finding {
                    confirmed: true,
                    trace: trace.clone(),
                    surroundings: replay.supply.given.clone(),
                    ..finding
                },
            )
        });
        Ok(confirmed.collect())
    }
}
