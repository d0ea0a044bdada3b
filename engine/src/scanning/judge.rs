//! Turns the ends of a procedure's paths into findings: manifest faults and leaks, once confirmed.

use gillie_gil::{Kind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scanner;
use super::confirm::Met;
use super::manifest::{Blame, blame, model_of};
use super::path::{End, Ended};
use super::summary::Summary;
use crate::code::{Body, ProcedureId};
use crate::execution::Trail;
use crate::findings::Ledger;
use crate::{Finding, Memory, Piece};

/// How many of the paths to one fault or leak are tried.
const TRIES: u32 = 6;
/// After this many faults that stay in doubt, each at a high price, no more are examined.
const DOUBTS: u32 = 3;

impl<M: Memory> Scanner<'_, M> {
    pub(super) fn judge(
        &self,
        id: ProcedureId,
        body: &Body<M>,
        ended: &[Ended<'_, M>],
        summary: &mut Summary<M>,
        ledger: &mut Ledger,
    ) {
        let mut paths: Vec<&Ended<'_, M>> = ended.iter().collect();
        paths.sort_by_key(|path| (path.scout.run.depth, &path.scout.run.trail));
        let callees =
            self.code.mentions(id).0.into_iter().filter_map(|callee| self.summary_for(id, callee));
        summary.leaked.extend(callees.flat_map(|callee| &callee.leaked));
        let mut tries: FxHashMap<(Kind, Span), u32> = FxHashMap::default();
        let mut spend = |key: (Kind, Span)| {
            *tries.entry(key).and_modify(|count| *count += 1).or_insert(1) <= TRIES
        };
        let (mut doubts, mut doubted) = (0, false);
        for path in paths {
            let (at, place) = path.scout.outermost();
            match &path.end {
                End::Fault(kind) if doubts >= DOUBTS => {
                    doubted |= !summary.reported.contains(&(*kind, at));
                    summary.doubted.insert((*kind, at));
                }
                End::Fault(kind)
                    if !summary.reported.contains(&(*kind, at)) && spend((*kind, place)) =>
                {
                    doubts += u32::from(!self.judge_fault(
                        id,
                        body,
                        (path, *kind),
                        ended,
                        summary,
                        ledger,
                    ));
                }
                End::Return(value) => {
                    let sites = path
                        .scout
                        .run
                        .clone()
                        .leaks_at_end(value)
                        .into_iter()
                        .map(|leak| leak.site.unwrap_or(place));
                    let sites: Vec<Span> = sites
                        .filter(|site| !summary.leaked.contains(site) && spend((Kind::Leak, *site)))
                        .collect();
                    if !sites.is_empty() {
                        self.judge_leaks(body, path, &sites, summary, ledger);
                    }
                }
                _ => {}
            }
        }
        if doubted {
            let message = "after several faults that could not be decided, the others of this function were not examined";
            ledger.add(
                &Trail::default(),
                Finding::new(Kind::Solver, self.code.procedure(id).span, message.into()),
            );
        }
    }

    /// Answers whether the fault was decided.
    fn judge_fault(
        &self,
        id: ProcedureId,
        body: &Body<M>,
        (path, kind): (&Ended<'_, M>, Kind),
        ended: &[Ended<'_, M>],
        summary: &mut Summary<M>,
        ledger: &mut Ledger,
    ) -> bool {
        let (at, place) = path.scout.outermost();
        let model = match blame(path, kind, body, ended) {
            Blame::Own(model) => model,
            Blame::Latent => return true,
            Blame::Undecided => {
                summary.doubted.insert((kind, at));
                doubt(ledger, kind, place, Kind::Solver);
                return false;
            }
        };
        match self.replay(body, path, &model) {
            Some(Met::Fault(finding, running))
                if finding.kind == kind && running.last() == Some(&(id, at)) =>
            {
                let in_callee = |faults: fn(&Summary<M>) -> &FxHashSet<(Kind, usize)>| {
                    running.iter().rev().skip(1).any(|(callee, at)| {
                        let theirs = if *callee == id {
                            Some(&*summary)
                        } else {
                            self.summary_for(id, *callee)
                        };
                        theirs.is_some_and(|theirs| faults(theirs).contains(&(kind, *at)))
                    })
                };
                let is_theirs = in_callee(|theirs| &theirs.reported);
                if !is_theirs && in_callee(|theirs| &theirs.doubted) {
                    let mut finding = *finding;
                    let lead =
                        "the solver cannot tell whether this call or the callee is to blame: ";
                    finding.message.0.insert(0, Piece::Text(lead.to_owned()));
                    summary.doubted.insert((kind, at));
                    ledger.add_as(
                        kind,
                        &path.scout.run.trail,
                        Finding { kind: Kind::Solver, is_error: false, ..finding },
                    );
                } else if !is_theirs {
                    summary.reported.insert((kind, at));
                    ledger.withdraw_doubt(kind, place);
                    ledger.add(&path.scout.run.trail, *finding);
                }
                true
            }
            _ => {
                doubt(ledger, kind, place, Kind::Unconfirmed);
                false
            }
        }
    }

    fn judge_leaks(
        &self,
        body: &Body<M>,
        path: &Ended<'_, M>,
        sites: &[Span],
        summary: &mut Summary<M>,
        ledger: &mut Ledger,
    ) {
        let met = model_of(path, path.thorough()).map(|model| self.replay(body, path, &model));
        match met {
            Some(Some(Met::Leaks(leaks))) => {
                for leak in leaks.into_iter().filter(|leak| sites.contains(&leak.span)) {
                    summary.leaked.insert(leak.span);
                    ledger.add(&path.scout.run.trail, leak);
                }
            }
            None if !path.thorough().path_is_possible() => {}
            _ => {
                let reason = if met.is_none() { Kind::Solver } else { Kind::Unconfirmed };
                sites.iter().for_each(|site| doubt(ledger, Kind::Leak, *site, reason));
            }
        }
    }
}

fn doubt(ledger: &mut Ledger, kind: Kind, place: Span, reason: Kind) {
    let suspected = Finding::new(kind, place, format!("a finding of the kind `{kind}`").into());
    ledger.add_as(kind, &Trail::default(), suspected.doubted(reason));
}
