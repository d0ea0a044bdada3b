//! Why a path ends, and the verdict that follows.
//!
//! Each analysis has its own scheduler, but none may drop a path. It tells a [`Census`] when a
//! path begins or forks, and ends each one with a [`PathEnd`]. [`verdict`] then reads only the
//! census and the findings. A path that was begun and never ended is still in the census, so a
//! scheduler that forgets one gives `inconclusive` and not `ok`.

use std::collections::BTreeSet;

use gillie_gil::{Kind, Span};
use rustc_hash::FxHashSet;

use crate::{Analysis, Finding, Verdict};

/// The reason that a path goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PathEnd {
    /// It returned or exited, or its round of a loop restored the invariant.
    Finished,
    /// It goes round a loop for ever, and each round is like one that was checked.
    Endless,
    /// Another path stands for it: one that it was joined with, that was in its state before, or,
    /// in a scan, that is like it.
    Covered,
    /// The program aborted, which is no fault.
    Aborted,
    /// No execution takes it: its conditions contradict each other.
    Infeasible,
    /// An assumption of the program, or a specification that it uses, is false on it.
    Excluded,
    /// It met a fault or a step that could not be proved, and a finding says so.
    Fault,
    /// In a scan, it met a fault that is judged once all paths are known.
    Suspected,
    /// It met a fault that `--allow` names.
    Allowed(Kind, Span),
    /// In a scan, it reached the bound on loops and recursion here.
    Cut(Span),
    /// It could not be followed, and a finding of this kind says why.
    Gap(Kind),
}

/// How the paths of one result ended.
#[derive(Clone, Default)]
pub(crate) struct Census {
    /// Paths that were begun, less those that were ended. One thread's share may be negative.
    open: i64,
    finished: u64,
    aborted: u64,
    faults: u64,
    gaps: u64,
    gap_kinds: BTreeSet<Kind>,
    ended_by_allow: u64,
    pub(crate) allowed: FxHashSet<(Kind, Span)>,
    pub(crate) cuts: FxHashSet<Span>,
}

impl Census {
    /// Counts paths that start from nothing.
    pub(crate) fn begin(&mut self, paths: usize) {
        self.open += paths as i64;
    }

    /// Counts one path that goes on as `sides` paths. With none it was infeasible.
    pub(crate) fn fork(&mut self, sides: usize) {
        self.open += sides as i64 - 1;
    }

    pub(crate) fn end(&mut self, end: PathEnd) {
        tracing::debug!(target: "paths", ?end, "a path ends");
        self.open -= 1;
        match end {
            PathEnd::Finished | PathEnd::Endless => self.finished += 1,
            PathEnd::Aborted => self.aborted += 1,
            PathEnd::Infeasible | PathEnd::Excluded | PathEnd::Covered => {}
            PathEnd::Fault | PathEnd::Suspected => self.faults += 1,
            PathEnd::Allowed(kind, place) => {
                self.ended_by_allow += 1;
                self.allowed.insert((kind, place));
            }
            PathEnd::Cut(place) => drop(self.cuts.insert(place)),
            PathEnd::Gap(kind) => {
                self.gaps += 1;
                self.gap_kinds.insert(kind);
            }
        }
    }

    /// Ends paths that were never taken up again, once a finding of this kind has stopped the work.
    pub(crate) fn abandon(&mut self, paths: usize, why: Kind) {
        self.open -= paths as i64;
        self.gap_kinds.extend((paths > 0 && why.is_gap()).then_some(why));
    }

    /// Adds what another thread counted.
    pub(crate) fn absorb(&mut self, other: Census) {
        self.open += other.open;
        self.finished += other.finished;
        self.aborted += other.aborted;
        self.faults += other.faults;
        self.gaps += other.gaps;
        self.ended_by_allow += other.ended_by_allow;
        self.gap_kinds.extend(other.gap_kinds);
        self.allowed.extend(other.allowed);
        self.cuts.extend(other.cuts);
    }

    /// The number that a report gives: the paths that some execution may take to where they end.
    pub(crate) fn paths(&self) -> u64 {
        self.finished + self.aborted + self.faults + self.gaps + self.ended_by_allow
    }

    /// Whether every path that was begun has been ended, and none twice.
    pub(crate) fn is_balanced(&self) -> bool {
        self.open == 0
    }

    /// Why the result is incomplete, if none of its findings says so.
    pub(crate) fn unexplained(&self, findings: &[Finding]) -> Option<Kind> {
        if findings.iter().any(|finding| finding.is_error || finding.kind.is_gap()) {
            return None;
        }
        self.gap_kinds.first().copied().or((self.open > 0).then_some(Kind::Unsupported))
    }

    /// Whether no path came to anything that the analysis could check.
    pub(crate) fn is_vacuous(&self, analysis: Analysis) -> bool {
        // A function may be specified or scanned as one that aborts. A test that does tested nothing.
        let aborted = if analysis == Analysis::Test { 0 } else { self.aborted };
        // A scan that went round a loop until it was cut has followed the loop's body.
        self.finished + self.faults + aborted == 0
            && self.cuts.is_empty()
            && self.gap_kinds.is_empty()
            && self.open <= 0
    }
}

/// The one place where a verdict is decided.
pub(crate) fn verdict(analysis: Analysis, findings: &[Finding], is_trusted: bool) -> Verdict {
    // A proof from a false precondition is still a proof. A search that saw nothing is not one.
    let is_gap =
        |kind: Kind| kind.is_gap() || kind == Kind::Vacuous && analysis != Analysis::Verify;
    if findings.iter().any(|finding| finding.is_error) {
        Verdict::Failed
    } else if findings.iter().any(|finding| is_gap(finding.kind)) {
        Verdict::Inconclusive
    } else if is_trusted {
        Verdict::Trusted
    } else {
        Verdict::Ok
    }
}
