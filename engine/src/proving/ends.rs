//! Where the paths of a proof fork and end. Each step takes one path, and tells the census what
//! became of it.
//!
//! Inside a step, a search may try many cases and drop the impossible ones. It drops one only when
//! the solver refutes it, so an undecided query leaves a case to be proved, or a step unproved.

use gillie_gil::{Kind, Span};

use super::entrance::Side;
use super::explain::{Complaint, Obligation};
use super::failure::{Attempt, Failure, Why};
use super::state::Proof;
use super::termination::Call;
use super::unit::Unit;
use super::walk::Walk;
use crate::Memory;
use crate::ending::PathEnd;

/// A proof is given up after failing in this many places, as each failure is a long search.
const MOST_FAILURES: usize = 8;

impl<'c, M: Memory> Walk<'_, 'c, M> {
    pub(super) fn end(&mut self, proof: &Proof<'c, M>, end: PathEnd) {
        self.proved.ledger.census.end(end);
        for unit in proof.implementers.iter().map(|id| Unit::of(*id)) {
            let (span, descents) = (Span::NONE, Default::default());
            self.proved.evidence.calls.push(Call {
                span,
                from: self.case,
                to: (unit, 0),
                descents,
                must_end: false,
            });
        }
        self.proved.ledger.note(&proof.run.cx.remarks);
    }

    /// Counts a path that goes on as `sides` paths.
    pub(super) fn fork(&mut self, proof: &Proof<'c, M>, sides: usize, if_none: PathEnd) {
        match sides {
            0 => self.end(proof, if_none),
            _ => self.proved.ledger.census.fork(sides),
        }
    }

    /// Ends a path on account of a failure that has been reported already.
    pub(super) fn abandon(&mut self, proof: &Proof<'c, M>) {
        let why = self.complaints.last().map_or(Kind::Unsupported, |last| last.finding.kind);
        self.proved.ledger.census.abandon(1, why);
        self.proved.ledger.note(&proof.run.cx.remarks);
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.out_of_time || self.complaints.len() >= MOST_FAILURES || self.needs_every_fact()
    }

    /// The paths after a step that must succeed. If it fails there are none, and a finding says why.
    pub(super) fn must<T>(
        &mut self,
        proof: Proof<'c, M>,
        obligation: Obligation<'c>,
        step: impl FnOnce(Proof<'c, M>) -> Attempt<'c, M, T>,
    ) -> Vec<T> {
        self.attempt(proof, obligation, PathEnd::Infeasible, step)
    }

    /// As [`Walk::must`], for a step that takes something for granted, and so may exclude the path.
    pub(super) fn suppose<T>(
        &mut self,
        proof: Proof<'c, M>,
        obligation: Obligation<'c>,
        step: impl FnOnce(Proof<'c, M>) -> Attempt<'c, M, T>,
    ) -> Vec<T> {
        self.attempt(proof, obligation, PathEnd::Excluded, step)
    }

    /// The sides of a step that go on. The others end here.
    pub(super) fn surviving<T>(&mut self, sides: Vec<Side<'c, M, T>>) -> Vec<(Proof<'c, M>, T)> {
        let survives = |(proof, end): Side<'c, M, T>| match end {
            Ok(value) => Some((proof, value)),
            Err(end) => {
                self.end(&proof, end);
                None
            }
        };
        sides.into_iter().filter_map(survives).collect()
    }

    fn attempt<T>(
        &mut self,
        proof: Proof<'c, M>,
        obligation: Obligation<'c>,
        if_none: PathEnd,
        step: impl FnOnce(Proof<'c, M>) -> Attempt<'c, M, T>,
    ) -> Vec<T> {
        let place = (obligation.span(&proof), proof.run.frame.body.procedure, proof.run.frame.at);
        if self.has_given_up() || self.failed.contains(&place) {
            self.abandon(&proof);
            return Vec::new();
        }
        let mut before = proof.clone();
        let result = match self.prover.budget.check_all() {
            Ok(()) => step(proof),
            Err(stop) => Err(Failure::new(proof, Why::of_reason(*stop.0))),
        };
        match result {
            Ok(paths) => {
                self.fork(&before, paths.len(), if_none);
                paths
            }
            Err(mut failure) => {
                before.restore_variables();
                failure.proof.restore_variables();
                let end = self.complain(&failure, Some(&before), obligation);
                if end == PathEnd::Fault {
                    self.failed.insert(place);
                }
                Vec::new()
            }
        }
    }

    /// Ends the path of a failure.
    pub(super) fn fail(&mut self, failure: Box<Failure<'c, M>>, obligation: Obligation<'c>) {
        self.complain(&failure, None, obligation);
    }

    fn complain(
        &mut self,
        failure: &Failure<'c, M>,
        before: Option<&Proof<'c, M>>,
        obligation: Obligation<'c>,
    ) -> PathEnd {
        let complaint = self.prover.explain(failure, before, obligation);
        let end = match self.prover.end_at(&complaint.finding) {
            PathEnd::Fault if failure.doubtful => PathEnd::Gap(Kind::Solver),
            end => end,
        };
        self.end(&failure.proof, end);
        if !matches!(end, PathEnd::Allowed(..)) {
            self.keep(complaint);
        }
        end
    }

    /// Keeps one complaint for each kind and place, and prefers one that is not in doubt.
    fn keep(&mut self, complaint: Complaint) {
        let key = |complaint: &Complaint| (complaint.finding.kind, complaint.finding.span);
        self.out_of_time |= complaint.finding.kind == Kind::Timeout;
        match self.complaints.iter_mut().find(|known| key(known) == key(&complaint)) {
            Some(known) if known.doubtful && !complaint.doubtful => *known = complaint,
            Some(_) => {}
            None => self.complaints.push(complaint),
        }
    }
}

impl<M: Memory> super::Prover<'_, M> {
    /// How a path ends that a finding has stopped.
    pub(super) fn end_at(&self, finding: &crate::Finding) -> PathEnd {
        match finding.kind {
            kind if kind.is_gap() => PathEnd::Gap(kind),
            kind if self.options.allow.contains(&kind) => PathEnd::Allowed(kind, finding.span),
            // A mere warning does not excuse the rest of the path from being proved.
            _ if !finding.is_error => PathEnd::Gap(Kind::Unsupported),
            _ => PathEnd::Fault,
        }
    }
}
