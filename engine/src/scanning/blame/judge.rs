//! Turns the ends of a procedure's paths into findings: its own faults and leaks, once confirmed.
//!
//! The [rules](super::rules) are tried on each fault, on its shortest paths first. One that they do
//! not make an error may then be a [suspect](super::suspects). Either is reported only if a concrete
//! run meets it, and no callee has reported it already.

use gillie_gil::{Kind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::confirm::{Met, Witness};
use super::rules::{Blame, Rules, model_of};
use super::ways_out::Paths;
use crate::code::ProcedureId;
use crate::execution::Trail;
use crate::findings::Ledger;
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::Allocations;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::{Ended, Mode};
use crate::scanning::abduction::summary::Summary;
use crate::scanning::heuristics::work::Work;
use crate::{Finding, Memory, Piece};

/// After this many faults that stay in doubt, each at a high price, no more are examined.
const DOUBTS: u32 = 3;
/// On how many paths to one fault the rules are tried, and on how many a suspect is replayed.
const PATHS_TO_ONE_FAULT: u32 = 24;
const SUSPECT_REPLAYS: u32 = 3;
/// The work for looking at what follows the places where paths were cut.
const LOOKING_ON: Work = Work {
    returns: 48,
    forks: 100,
    instructions: 200_000,
    supplying: 10_000,
    undecided: 16,
    reasoning: 100_000,
};

const OUT_OF_TIME: &str =
    "the time ran out before all faults of this function were examined; `--timeout` raises it";

/// A kind of fault, and the procedure's instruction that leads to it.
type Site = (Kind, usize);

pub(in crate::scanning) struct Judge<'s, 'c, M: Memory> {
    pub(super) scanner: &'c Scanner<'s, M>,
    procedure: ProcedureId,
    pub(in crate::scanning) summary: Summary<M>,
    pub(in crate::scanning) ledger: Ledger,
    /// The findings of each run that confirmed some.
    pub(super) confirmed: Vec<(Trail, Vec<Finding>, Witness<'c, M>)>,
    doubts: u32,
    /// How often a leak or a dangling pointer was tried.
    pub(super) attempts_at: FxHashMap<(Kind, Span), u32>,
    /// What it adds to [`Summary::blamed_places`].
    pub(super) lost: FxHashSet<Span>,
}

/// A fault that a concrete run met.
struct Replayed<'c, M: Memory> {
    finding: Finding,
    /// The callees that were running, and the instruction that each was at.
    callees: Vec<(ProcedureId, usize)>,
    witness: Witness<'c, M>,
}

impl Finding {
    pub(super) fn into_suspect(self) -> Finding {
        Finding { kind: Kind::Suspect, fault: Some(self.kind), is_error: false, ..self }
    }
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
        summary.blamed_places.extend(summaries.flat_map(|callee| &callee.blamed_places));
        let (confirmed, attempts_at, lost) = Default::default();
        Judge { scanner, procedure, summary, ledger, confirmed, doubts: 0, attempts_at, lost }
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

    /// Finds the errors, the leaks and the dangling pointers.
    pub(in crate::scanning) fn judge(&mut self, paths: &Paths<'s, 'c, M>) {
        let rules = Rules::new(paths);
        let (unseen, budget) = (self.faults_beyond_cuts(paths), self.scanner.budget());
        let mut tried: FxHashMap<Site, u32> = FxHashMap::default();
        for path in self.in_order(paths).into_iter().chain(&unseen) {
            let at = path.bi_state.at;
            match &path.end {
                End::Fault(kind) if self.is_open((*kind, at)) => {
                    if budget.check().is_err() {
                        paths.doubt.set(Some(Kind::Timeout));
                        self.summary.doubted.insert((*kind, at));
                    } else if count(&mut tried, (*kind, at)) <= PATHS_TO_ONE_FAULT {
                        self.judge_fault(&rules, path, *kind);
                    }
                }
                End::Return(value) => {
                    self.judge_leaks(&rules, path, value);
                    self.judge_dangling(&rules, path, value);
                }
                _ => {}
            }
        }
        if let Some(reason) = paths.doubt.get() {
            self.doubt_all(reason, OUT_OF_TIME);
        }
    }

    /// Warns of the faults that are no errors, but whose cause the procedure made itself.
    pub(in crate::scanning) fn judge_suspects(&mut self, paths: &Paths<'s, 'c, M>) {
        let rules = Rules::new(paths);
        let faults = self.in_order(paths).into_iter().map(|path| (path, false));
        let (mut tried, budget) = (FxHashMap::default(), self.scanner.budget());
        let mut unconfirmed = Vec::new();
        for (path, is_past_length) in faults.chain(paths.past_lengths.iter().map(|it| (it, true))) {
            let End::Fault(kind) = path.end else { continue };
            let site = (kind, path.bi_state.at);
            if !self.is_open(site)
                || self.summary.suspected.contains(&site)
                || !(is_past_length || rules.is_suspect(path, kind))
                || count(&mut tried, site) > SUSPECT_REPLAYS
            {
                continue;
            }
            if budget.check().is_err() {
                return self.doubt_all(Kind::Timeout, OUT_OF_TIME);
            }
            let why = "the block is taken to be as long as the next parameter says";
            if !self.warn_of(&rules, path, kind, is_past_length.then_some(why))
                && !is_past_length
                && rules.with_valid_enums(path).is_some_and(|mut cx| cx.path_is_possible())
            {
                unconfirmed.push((site, path.bi_state.place()));
            }
        }
        for (site, place) in unconfirmed {
            if !self.summary.suspected.contains(&site) {
                self.doubt(Kind::Suspect, place, Kind::Unconfirmed);
            }
        }
    }

    /// Reports a suspect, and answers `false` if no run confirms it.
    fn warn_of(
        &mut self,
        rules: &Rules<'_, 's, 'c, M>,
        path: &Ended<'c, M>,
        kind: Kind,
        note: Option<&str>,
    ) -> bool {
        let model = rules.with_valid_enums(path).and_then(|cx| model_of(path, cx));
        let mut witnesses = model
            .into_iter()
            .flat_map(|model| Witness::for_warning(rules.paths.start, path, model));
        let Some(met) = witnesses.find_map(|witness| self.replay(witness, path, kind)) else {
            return false;
        };
        self.summary.suspected.insert((kind, path.bi_state.at));
        if !self.is_reported(&met) && !self.in_callee(&met, |theirs| &theirs.suspected) {
            let mut finding = Finding { way: rules.way_to(path), ..met.finding }.into_suspect();
            finding.notes.extend(note.map(Into::into));
            self.confirmed.push((path.bi_state.run.trail.clone(), vec![finding], met.witness));
        }
        true
    }

    /// Looks at what the [onward](crate::scanning::heuristics::onward) paths met. They may not be
    /// real, so only a fault that their way makes certain counts.
    pub(in crate::scanning) fn judge_onward(
        &mut self,
        paths: &Paths<'s, 'c, M>,
        onward: &[Ended<'c, M>],
    ) {
        let (rules, mut tried) = (Rules::new(paths), FxHashSet::default());
        for path in onward.iter().filter(|path| may_give_finding(path)) {
            let (bi_state, at) = (&path.bi_state, path.bi_state.at);
            match &path.end {
                End::Fault(kind)
                    if self.is_open((*kind, at))
                        && !self.summary.suspected.contains(&(*kind, at))
                        && (bi_state.is_in_own_text() || *kind != Kind::NullDereference)
                        && (rules.is_suspect(path, *kind)
                            || kind.is_memory_fault()
                                && bi_state.is_in_own_text()
                                && bi_state.forks_here == 0)
                        && tried.insert((*kind, at)) =>
                {
                    self.judge_fault(&rules, path, *kind);
                    if self.is_open((*kind, at))
                        && !(rules.is_suspect(path, *kind)
                            && self.warn_of(&rules, path, *kind, None))
                    {
                        self.doubt_fault(path, *kind, Kind::Unconfirmed);
                    }
                }
                End::Return(value) if !bi_state.has_left => {
                    self.judge_leaks(&rules, path, value);
                    self.judge_dangling(&rules, path, value);
                }
                _ => {}
            }
        }
    }

    /// The paths that may give a finding, the shortest first.
    fn in_order<'p>(&self, paths: &'p Paths<'s, 'c, M>) -> Vec<&'p Ended<'c, M>> {
        let mut in_order: Vec<_> = paths.all.iter().filter(|path| may_give_finding(path)).collect();
        in_order.sort_by_key(|Ended { bi_state, .. }| {
            (bi_state.allocations, bi_state.run.depth, &bi_state.run.trail)
        });
        in_order
    }

    fn is_open(&self, site: Site) -> bool {
        !self.summary.reported.contains(&site) && !self.scanner.options.allow.contains(&site.0)
    }

    /// Goes on from the cuts that may hide code from every path, and gives the widened paths that
    /// meet a fault which no other did.
    fn faults_beyond_cuts(&self, paths: &Paths<'s, 'c, M>) -> Vec<Ended<'c, M>> {
        let is_reached = |at: usize| {
            at == paths.flow.exit()
                || paths.ways.has_passed(at)
                || paths.all.iter().any(|it| it.bi_state.at == at)
        };
        let mut places = FxHashSet::default();
        let mut starts = Vec::new();
        for path in
            self.in_order(paths).into_iter().filter(|path| path.bi_state.mode == Mode::Usual)
        {
            let End::Cut(why) = path.end else { continue };
            let hides_code = || {
                let region = self.scanner.region_to_skip(&path.bi_state, why);
                !paths.flow.exits_of(&region).into_iter().all(is_reached)
                    || matches!(why, Cut::Value | Cut::Apart)
            };
            let may_go_on = !matches!(why, Cut::Gap(_) | Cut::Joined);
            if may_go_on && places.insert(path.bi_state.at) && hides_code() {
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

    fn judge_fault(&mut self, rules: &Rules<'_, 's, 'c, M>, path: &Ended<'c, M>, kind: Kind) {
        let at = path.bi_state.at;
        if self.doubts >= DOUBTS {
            self.summary.doubted.insert((kind, at));
            let message = "after several faults that could not be decided, the others of this function were not examined";
            return self.doubt_all(Kind::Solver, message);
        }
        let reason = match rules.blame(path, kind) {
            Blame::Latent => return,
            Blame::Undecided => Kind::Solver,
            // A widened path may have met its premise where no real one does.
            Blame::Own { is_unconditional: false, .. } if !path.bi_state.mode.is_exact() => {
                Kind::Unconfirmed
            }
            Blame::Own { model, way, .. } => {
                match self.replay(Witness::new(rules.paths.start, path, model), path, kind) {
                    Some(met) => return self.convict(path, met, way),
                    None => Kind::Unconfirmed,
                }
            }
        };
        if reason == Kind::Solver {
            self.summary.doubted.insert((kind, at));
        }
        self.doubts += 1;
        self.doubt_fault(path, kind, reason);
    }

    fn replay(
        &self,
        witness: Witness<'c, M>,
        path: &Ended<'c, M>,
        kind: Kind,
    ) -> Option<Replayed<'c, M>> {
        let Met::Fault(finding, mut callees) = witness.replay(self.scanner.options)? else {
            return None;
        };
        let is_same = finding.kind == kind && callees.pop()? == (self.procedure, path.bi_state.at);
        is_same.then_some(Replayed { finding: *finding, callees, witness })
    }

    /// Whether a callee that was running has the fault among some of its own.
    fn in_callee(
        &self,
        met: &Replayed<'c, M>,
        faults: fn(&Summary<M>) -> &FxHashSet<Site>,
    ) -> bool {
        met.callees.iter().any(|(callee, at)| {
            let theirs = match *callee == self.procedure {
                true => Some(&self.summary),
                false => self.scanner.summary_for(self.procedure, *callee),
            };
            theirs.is_some_and(|theirs| faults(theirs).contains(&(met.finding.kind, *at)))
        })
    }

    /// Whether the mistake is a callee's, and stands there.
    fn is_reported(&self, met: &Replayed<'c, M>) -> bool {
        let ended_at =
            met.finding.related.last().filter(|_| met.finding.kind == Kind::UseAfterFree);
        self.in_callee(met, |theirs| &theirs.reported)
            || ended_at.is_some_and(|(place, _)| self.summary.blamed_places.contains(place))
    }

    fn convict(&mut self, path: &Ended<'c, M>, met: Replayed<'c, M>, way: Vec<(Span, bool)>) {
        let (kind, trail) = (met.finding.kind, &path.bi_state.run.trail);
        let site = (kind, path.bi_state.at);
        if self.is_reported(&met) {
            self.summary.suspected.insert(site);
        } else if self.in_callee(&met, |theirs| &theirs.doubted) {
            let mut finding = Finding { kind: Kind::Solver, is_error: false, ..met.finding };
            let lead = "the solver cannot tell whether this call or the callee is to blame: ";
            finding.message.0.insert(0, Piece::Text(lead.to_owned()));
            self.summary.doubted.insert(site);
            self.ledger.add_as(kind, trail, finding);
        } else {
            self.summary.reported.insert(site);
            self.ledger.withdraw_doubt(kind, path.bi_state.place());
            self.confirmed.push((trail.clone(), vec![Finding { way, ..met.finding }], met.witness));
        }
    }

    fn doubt_fault(&mut self, path: &Ended<'c, M>, kind: Kind, reason: Kind) {
        let span = path.bi_state.place();
        let Some(fault) = &path.fault else { return self.doubt(kind, span, reason) };
        let finding = Finding { span, ..Finding::of_fault(&path.bi_state.run, fault) };
        self.ledger.add_as(kind, &Trail::default(), finding.doubted(reason));
    }

    pub(super) fn doubt(&mut self, kind: Kind, place: Span, reason: Kind) {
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
        self.summary.blamed_places.extend(self.lost);
        (self.summary, self.ledger)
    }
}

/// Counts one more at a site, and gives the count.
fn count(counts: &mut FxHashMap<Site, u32>, site: Site) -> u32 {
    *counts.entry(site).and_modify(|count| *count += 1).or_insert(1)
}

/// A failure that a callee passed on is as unchecked as any other.
fn may_give_finding<M: Memory>(Ended { bi_state, .. }: &Ended<'_, M>) -> bool {
    bi_state.allocations == Allocations::Succeeded || bi_state.origins.has_seen_failure
}
