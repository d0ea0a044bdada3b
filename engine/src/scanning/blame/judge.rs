//! Turns the ends of a procedure's paths into findings: its own faults and leaks, once confirmed.

use gillie_gil::{Kind, Span};
use gillie_solver::Model;
use rustc_hash::{FxHashMap, FxHashSet};

use super::confirm::{Met, Witness};
use super::rules::{Blame, Rules, model_of};
use super::ways_out::Paths;
use crate::code::ProcedureId;
use crate::execution::Trail;
use crate::findings::Ledger;
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::{Ended, Mode};
use crate::scanning::abduction::summary::Summary;
use crate::scanning::heuristics::explore::Work;
use crate::scanning::hints::Hints;
use crate::{Finding, Memory, Piece};

/// How many paths to one leak may fail to confirm it.
const LEAK_DOUBTS: u32 = 6;
/// After this many faults that stay in doubt, each at a high price, no more are examined.
const DOUBTS: u32 = 3;
/// The work for looking at what follows the places where paths were cut.
const LOOKING_ON: Work =
    Work { returns: 48, forks: 200, instructions: 200_000, supplying: 10_000, undecided: 16 };

pub(in crate::scanning) struct Judge<'s, 'c, M: Memory> {
    scanner: &'c Scanner<'s, M>,
    procedure: ProcedureId,
    pub(in crate::scanning) summary: Summary<M>,
    pub(in crate::scanning) ledger: Ledger,
    /// The findings of each run that confirmed some.
    confirmed: Vec<(Trail, Vec<Finding>, Witness<'c, M>)>,
    doubts: u32,
    leak_doubts: FxHashMap<Span, u32>,
}

impl<'s, 'c, M: Memory> Judge<'s, 'c, M> {
    pub(in crate::scanning) fn new(
        scanner: &'c Scanner<'s, M>,
        procedure: ProcedureId,
        mut summary: Summary<M>,
        ledger: Ledger,
    ) -> Self {
        let callees = scanner.calls.callees[procedure].iter();
        let summaries = callees.filter_map(|callee| scanner.summary_for(procedure, *callee));
        summary.leaked.extend(summaries.flat_map(|callee| &callee.leaked));
        let (confirmed, leak_doubts) = Default::default();
        Judge { scanner, procedure, summary, ledger, confirmed, doubts: 0, leak_doubts }
    }

    pub(in crate::scanning) fn has_error(&self) -> bool {
        !self.summary.reported.is_empty()
    }

    /// Says that something was left undecided about the procedure as a whole.
    pub(in crate::scanning) fn doubt_all(&mut self, reason: Kind, message: &str) {
        let span = self.scanner.code.procedure(self.procedure).span;
        if self.ledger.wants(reason, span, &Trail::default()) {
            self.ledger.add(&Trail::default(), Finding::new(reason, span, message.into()));
        }
    }

    pub(in crate::scanning) fn judge(&mut self, paths: &Paths<'s, 'c, M>) {
        let hints = Hints::of(paths.start.body);
        let rules = Rules::new(paths, &hints);
        let mut in_order: Vec<&Ended<'c, M>> = paths.all.iter().collect();
        in_order.sort_by_key(|path| (path.bi_state.run.depth, &path.bi_state.run.trail));
        let unseen = self.faults_beyond_cuts(paths);
        let budget = self.scanner.budget();
        for path in in_order.into_iter().chain(&unseen) {
            match &path.end {
                End::Fault(kind) if self.is_open(*kind, path.bi_state.at) => {
                    if budget.check().is_err() {
                        paths.doubt.set(Some(Kind::Timeout));
                        self.summary.doubted.insert((*kind, path.bi_state.at));
                    } else {
                        self.judge_fault(&rules, paths, path, *kind);
                    }
                }
                End::Return(_) => self.judge_leaks(paths, path),
                _ => {}
            }
        }
        if let Some(reason) = paths.doubt.get() {
            let message = "the time ran out before all faults of this function were examined; `--timeout` raises it";
            self.doubt_all(reason, message);
        }
    }

    fn is_open(&self, kind: Kind, at: usize) -> bool {
        !self.summary.reported.contains(&(kind, at)) && !self.scanner.options.allow.contains(&kind)
    }

    /// Goes on from the cuts that may hide code from every path, and gives the widened paths that
    /// meet a fault which no other did.
    fn faults_beyond_cuts(&self, paths: &Paths<'s, 'c, M>) -> Vec<Ended<'c, M>> {
        let is_reached = |at: usize| {
            at == paths.flow.exit()
                || paths.all.iter().any(|it| it.bi_state.at == at || it.bi_state.passes(at) > 0)
        };
        let mut places = FxHashSet::default();
        let mut starts = Vec::new();
        for path in paths.all.iter().filter(|path| path.bi_state.mode == Mode::Usual) {
            let End::Cut(why) = path.end else { continue };
            let hides_code = || match why {
                Cut::Bound | Cut::Length => {
                    let region = self.scanner.region_to_skip(&path.bi_state, why);
                    !paths.flow.exits_of(&region).into_iter().all(is_reached)
                }
                Cut::Value | Cut::Lost | Cut::Apart | Cut::Gap(_) => true,
            };
            if !matches!(why, Cut::Gap(_)) && places.insert(path.bi_state.at) && hides_code() {
                starts.extend(self.scanner.widen(&path.bi_state, why));
            }
        }
        let fault_of = |path: &Ended<'c, M>| match path.end {
            End::Fault(kind) => Some((kind, path.bi_state.at)),
            _ => None,
        };
        let mut seen: FxHashSet<_> = paths.all.iter().filter_map(fault_of).collect();
        let mut widened = paths.explore(starts, LOOKING_ON);
        // A value that may be anything may also be of the wrong type, which says nothing.
        widened.retain(|path| {
            fault_of(path).is_some_and(|it| it.0 != Kind::TypeError && seen.insert(it))
        });
        widened
    }

    fn judge_fault(
        &mut self,
        rules: &Rules<'_, 's, 'c, M>,
        paths: &Paths<'s, 'c, M>,
        path: &Ended<'c, M>,
        kind: Kind,
    ) {
        let (at, place) = (path.bi_state.at, path.bi_state.place());
        if self.doubts >= DOUBTS {
            self.summary.doubted.insert((kind, at));
            let message = "after several faults that could not be decided, the others of this function were not examined";
            return self.doubt_all(Kind::Solver, message);
        }
        let reason = match rules.blame(path, kind) {
            Blame::Latent => return,
            Blame::Undecided => Kind::Solver,
            // A widened path may have met its premise where no real one does.
            Blame::Own { is_unconditional: false, .. } if path.bi_state.mode == Mode::Widened => {
                Kind::Unconfirmed
            }
            Blame::Own { model, .. } => match self.confirm_fault(paths, path, kind, model) {
                true => return,
                false => Kind::Unconfirmed,
            },
        };
        if reason == Kind::Solver {
            self.summary.doubted.insert((kind, at));
        }
        self.doubts += 1;
        self.doubt(kind, place, reason);
    }

    /// Answers whether a concrete run meets the fault, and reports it unless a callee has.
    fn confirm_fault(
        &mut self,
        paths: &Paths<'s, 'c, M>,
        path: &Ended<'c, M>,
        kind: Kind,
        model: Model,
    ) -> bool {
        let (id, at) = (self.procedure, path.bi_state.at);
        let witness = Witness::new(paths.start, path, model);
        let Some(Met::Fault(mut finding, running)) = witness.replay(self.scanner.options) else {
            return false;
        };
        if finding.kind != kind || running.last() != Some(&(id, at)) {
            return false;
        }
        let in_callee = |faults: fn(&Summary<M>) -> &FxHashSet<(Kind, usize)>| {
            running.iter().rev().skip(1).any(|(callee, at)| {
                let theirs = match *callee == id {
                    true => Some(&self.summary),
                    false => self.scanner.summary_for(id, *callee),
                };
                theirs.is_some_and(|theirs| faults(theirs).contains(&(kind, *at)))
            })
        };
        let trail = &path.bi_state.run.trail;
        if in_callee(|theirs| &theirs.reported) {
            return true;
        }
        if in_callee(|theirs| &theirs.doubted) {
            let lead = "the solver cannot tell whether this call or the callee is to blame: ";
            finding.message.0.insert(0, Piece::Text(lead.to_owned()));
            self.summary.doubted.insert((kind, at));
            self.ledger.add_as(
                kind,
                trail,
                Finding { kind: Kind::Solver, is_error: false, ..*finding },
            );
        } else {
            self.summary.reported.insert((kind, at));
            self.ledger.withdraw_doubt(kind, path.bi_state.place());
            self.confirmed.push((trail.clone(), vec![*finding], witness));
        }
        true
    }

    fn judge_leaks(&mut self, paths: &Paths<'s, 'c, M>, path: &Ended<'c, M>) {
        let End::Return(value) = &path.end else { return };
        let leaks = path.bi_state.run.clone().leaks_at_end(value);
        let sites = leaks.into_iter().map(|leak| leak.site.unwrap_or(path.bi_state.place()));
        let is_open = |site: &Span| {
            !self.summary.leaked.contains(site)
                && self.leak_doubts.get(site).is_none_or(|doubts| *doubts < LEAK_DOUBTS)
        };
        let mut sites: FxHashSet<Span> = sites.filter(is_open).collect();
        if sites.is_empty() {
            return;
        }
        let reason = match model_of(path, path.thorough()) {
            None if !path.thorough().path_is_possible() => return,
            None => Kind::Solver,
            Some(model) => {
                let witness = Witness::new(paths.start, path, model);
                if let Some(Met::Leaks(mut leaks)) = witness.replay(self.scanner.options) {
                    leaks.retain(|leak| sites.remove(&leak.span));
                    self.summary.leaked.extend(leaks.iter().map(|leak| leak.span));
                    self.confirmed.push((path.bi_state.run.trail.clone(), leaks, witness));
                }
                Kind::Unconfirmed
            }
        };
        for site in sites {
            *self.leak_doubts.entry(site).or_insert(0) += 1;
            self.doubt(Kind::Leak, site, reason);
        }
    }

    fn doubt(&mut self, kind: Kind, place: Span, reason: Kind) {
        let suspected = Finding::new(kind, place, format!("a finding of the kind `{kind}`").into());
        self.ledger.add_as(kind, &Trail::default(), suspected.doubted(reason));
    }

    /// Enters the confirmed findings. Their traces are recorded only now, when the time that this
    /// takes can no longer change a result.
    pub(in crate::scanning) fn finish(mut self) -> (Summary<M>, Ledger) {
        for (trail, findings, witness) in self.confirmed {
            let is_wanted = self.scanner.options.record && !findings.is_empty();
            let trace = if is_wanted { witness.trace(self.scanner.options) } else { Vec::new() };
            for finding in findings {
                self.ledger.add(&trail, Finding { trace: trace.clone(), ..finding });
            }
        }
        (self.summary, self.ledger)
    }
}
