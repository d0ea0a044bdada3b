//! Gathers the findings of one result, so that each fault is one finding whatever the order.

use gillie_gil::{Kind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::execution::Trail;
use crate::{Finding, Options, Outcome, Target, Verdict};

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// By the kind that was met, which a doubted finding no longer has.
    entries: FxHashMap<(Kind, Span), (Trail, Finding)>,
    pub(crate) paths: u64,
    pub(crate) commands: u64,
    pub(crate) reached: FxHashSet<Span>,
    pub(crate) trusted: Vec<(Span, String)>,
    /// Faults that `--allow` hid, which were never worked into findings.
    pub(crate) allowed: FxHashSet<(Kind, Span)>,
}

impl Ledger {
    /// Whether a finding on this path could replace the one that is held.
    pub(crate) fn wants(&self, kind: Kind, span: Span, trail: &Trail) -> bool {
        self.entries
            .get(&(kind, span))
            .is_none_or(|(held, finding)| finding.kind != kind || trail < held)
    }

    pub(crate) fn add(&mut self, trail: &Trail, finding: Finding) {
        self.add_as(finding.kind, trail, finding);
    }

    /// Keeps, for each kind and place, the finding that is not doubted and has the least trail.
    pub(crate) fn add_as(&mut self, kind: Kind, trail: &Trail, finding: Finding) {
        let key = (kind, finding.span);
        let better = |(held, other): &(Trail, Finding)| {
            (finding.kind != kind, trail) < (other.kind != kind, held)
        };
        if self.entries.get(&key).is_none_or(better) {
            self.entries.insert(key, (trail.clone(), finding));
        }
    }

    /// Drops a doubted finding, once the fault has been confirmed at a narrower place.
    pub(crate) fn withdraw_doubt(&mut self, kind: Kind, span: Span) {
        self.entries.retain(|key, (_, finding)| *key != (kind, span) || finding.kind == kind);
    }

    pub(crate) fn trust(&mut self, span: Span, what: String) {
        if !self.trusted.iter().any(|(known, _)| *known == span) {
            self.trusted.push((span, what));
        }
    }

    pub(crate) fn has(&self, wanted: impl Fn(&Finding) -> bool) -> bool {
        self.entries.values().any(|(_, finding)| wanted(finding))
    }

    pub(crate) fn outcome(mut self, target: &Target, options: &Options) -> Outcome {
        let mut entries = Vec::new();
        for ((kind, span), (trail, mut finding)) in self.entries {
            if !kind.is_gap() && options.allow.contains(&kind) {
                self.allowed.insert((kind, span));
            } else if finding.kind == kind || !kind.is_warning() || options.deny.contains(&kind) {
                finding.is_error |= finding.kind.is_warning() && options.deny.contains(&kind);
                entries.push((trail, finding));
            }
        }
        entries.sort_by_cached_key(|(trail, finding)| {
            let Span { start, end, .. } = finding.span;
            let definition = finding.span.definition().map(|span| span.start);
            (!finding.is_error, start, end, finding.kind, definition, trail.clone())
        });
        let findings: Vec<Finding> =
            entries.into_iter().map(|(_, finding)| finding.renumbered()).collect();
        let verdict = if findings.iter().any(|finding| finding.is_error) {
            Verdict::Failed
        } else if findings.iter().any(|finding| finding.kind.is_gap()) {
            Verdict::Inconclusive
        } else if self.trusted.is_empty() {
            Verdict::Ok
        } else {
            Verdict::Trusted
        };
        let count =
            |kind: Kind| self.allowed.iter().filter(|(other, _)| *other == kind).count() as u64;
        let allowed = Kind::ALL
            .iter()
            .map(|&kind| (kind, count(kind)))
            .filter(|(_, count)| *count > 0)
            .collect();
        let mut reached: Vec<Span> = self.reached.into_iter().collect();
        reached.sort_by_key(|span| (span.start, span.end));
        Outcome {
            name: target.name.clone(),
            span: target.span,
            verdict,
            paths: self.paths,
            findings,
            trusted: self.trusted,
            allowed,
            bounded: Vec::new(),
            summary: Vec::new(),
            reached,
            states: Vec::new(),
            commands: self.commands,
        }
    }
}

impl Outcome {
    /// The outcome for a target that came from another program.
    pub(crate) fn of_unknown(target: &Target, options: &Options) -> Outcome {
        let mut ledger = Ledger::default();
        let message = format!("this program has no `{}` to analyse", target.name.in_source());
        ledger.add(&Trail::default(), Finding::new(Kind::Unsupported, target.span, message.into()));
        ledger.outcome(target, options)
    }
}
