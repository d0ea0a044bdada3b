//! Accounts for every path of a procedure: it ends each in the census, and says what was left out.

use gillie_gil::{Kind, Span};
use gillie_solver::Path;
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::separation::{self, Assessment};
use crate::ending::PathEnd;
use crate::execution::Trail;
use crate::findings::Ledger;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::Ended;
use crate::{Finding, Memory, Unreached};

const SAMPLED: &str = "in a function with many paths, those that were followed stand for the rest";

impl<M: Memory> Exploration<'_, '_, M> {
    /// `blank` is a path with no facts.
    pub(in crate::scanning) fn account(&mut self, blank: &Path) -> (Ledger, Vec<Unreached>) {
        let mut ledger = Ledger::default();
        ledger.census = std::mem::take(&mut self.census);
        ledger.commands = self.work.instructions as u64;
        let mut stopped_at = FxHashSet::default();
        let unreached = self.unreached();
        // Paths that ran out of work hide nothing if others reached all the code that they lead to.
        let hides_code = unreached.iter().any(|(_, cut)| matches!(cut, Some(Cut::Gap(_))));
        let is_covered = |kind: Kind| !hides_code && matches!(kind, Kind::Bound | Kind::Solver);
        for path in &self.ended {
            let (bi_state, place) = (&path.bi_state, path.bi_state.place());
            ledger.census.end(self.path_end(path, is_covered));
            ledger.note(&bi_state.run.cx.remarks);
            match (&path.end, &path.fault) {
                (End::Cut(Cut::Gap(kind)), _) if is_covered(*kind) => {
                    ledger.assume(Span::NONE, SAMPLED)
                }
                (End::Cut(Cut::Joined), _) => ledger.assume(Span::NONE, SAMPLED),
                (End::Cut(Cut::Gap(kind)), Some(gap)) => {
                    let span = gap.span.unwrap_or(place);
                    if ledger.wants(*kind, span, &Trail::default()) {
                        ledger.add(
                            &Trail::default(),
                            Finding { span, ..Finding::of_fault(&bi_state.run, gap) },
                        );
                    }
                }
                (End::Cut(why @ (Cut::Value | Cut::Lost)), _) if stopped_at.insert(bi_state.at) => {
                    self.admit_unfollowed(bi_state.at, place, *why, &mut ledger);
                }
                (End::Cut(Cut::Apart), _) => {
                    ledger.assume(place, "different pointers lead into different blocks")
                }
                _ => {}
            }
            if self.scanner.options.record {
                let passed = bi_state.ways.backwards().map(|way| bi_state.body.spans[way.at]);
                ledger.reached.extend(passed.chain([place]));
            }
        }
        debug_assert!(ledger.census.is_balanced(), "a path of a scan was not counted");
        if !ledger.has(|finding| finding.kind.is_gap()) {
            match separation::check(&self.separations, blank) {
                Assessment::Harmless => {}
                Assessment::Unchecked(place) => {
                    ledger.assume(place, "this does not use the same memory as an earlier step")
                }
                Assessment::Doubtful(place) => {
                    let message = "the solver cannot tell whether this uses the same memory as an earlier step";
                    ledger
                        .add(&Trail::default(), Finding::new(Kind::Solver, place, message.into()));
                }
            }
        }
        (ledger, unreached.into_iter().map(|(run, _)| run).collect())
    }

    fn path_end(&self, path: &Ended<'_, M>, is_covered: impl Fn(Kind) -> bool) -> PathEnd {
        let place = path.bi_state.place();
        match path.end {
            End::Return(_) | End::Exit => PathEnd::Finished,
            End::Abort => PathEnd::Aborted,
            End::Excluded => PathEnd::Excluded,
            End::Fault(kind) if self.scanner.options.allow.contains(&kind) => {
                PathEnd::Allowed(kind, place)
            }
            End::Fault(_) => PathEnd::Suspected,
            End::Cut(Cut::Gap(kind)) if !is_covered(kind) => PathEnd::Gap(kind),
            End::Cut(Cut::Joined) => PathEnd::Covered,
            End::Cut(
                Cut::Bound | Cut::Length | Cut::Value | Cut::Lost | Cut::Apart | Cut::Gap(_),
            ) => PathEnd::Cut(place),
        }
    }

    /// Says that some paths stopped at an instruction that is not the bound of a loop. If all did,
    /// the rest of the procedure was not scanned.
    fn admit_unfollowed(&self, at: usize, place: Span, why: Cut, ledger: &mut Ledger) {
        let gets_on = |path: &Ended<'_, M>| match path.end {
            _ if path.bi_state.passes(at) > 0 => true,
            End::Return(_) | End::Exit | End::Abort => path.bi_state.at == at,
            _ => false,
        };
        if !self.ended.iter().any(gets_on) {
            let message =
                "no path could be followed through this, so what comes after it was not scanned";
            ledger.add(&Trail::default(), Finding::new(Kind::Bound, place, message.into()));
        } else if why == Cut::Value {
            ledger.assume(place, "one value of an unknown floating-point number stands for all");
        } else {
            ledger.assume(Span::NONE, SAMPLED);
        }
    }
}
