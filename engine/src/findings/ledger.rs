//! Gathers all that is known about one result, and makes its [`Outcome`].
//!
//! Findings are keyed by kind and place, and of the paths to one the least is kept, so the outcome
//! does not depend on the order in which threads report.

use std::collections::BTreeMap;

use gillie_gil::{Kind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ending::{Census, PathEnd, verdict};
use crate::execution::{State, Trail};
use crate::remarks::{Remark, Remarks};
use crate::{Analysis, Assumption, Fault, Finding, Memory, Options, Outcome, Target};

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// By the kind that was met, which a doubted finding no longer has.
    entries: FxHashMap<(Kind, Span), (Trail, Finding)>,
    pub(crate) census: Census,
    pub(crate) commands: u64,
    pub(crate) reached: FxHashSet<Span>,
    pub(crate) trusted: Vec<(Span, String)>,
    assumptions: FxHashSet<Assumption>,
    /// Warnings that `--allow` hid, which were never worked into findings.
    pub(crate) hidden: FxHashSet<(Kind, Span)>,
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

    /// Says why a path was not followed further.
    pub(crate) fn add_gap<M: Memory>(&mut self, state: &State<'_, M>, fault: &Fault) {
        if self.wants(fault.kind, state.place_of(fault), &state.trail) {
            self.add(&state.trail, Finding::of_fault(state, fault));
        }
    }

    /// Counts the end of a path, and lists what it assumed.
    pub(crate) fn end(&mut self, remarks: &Remarks, end: PathEnd) {
        self.census.end(end);
        for remark in remarks.iter() {
            if let Remark::Assumed(clause) = remark
                && !self.assumptions.iter().any(|it| it.span == Span::NONE && it.clause == **clause)
            {
                self.assume(Span::NONE, &**clause);
            }
        }
    }

    /// Takes in all that was gathered on other paths of the same result.
    pub(crate) fn absorb(&mut self, other: Ledger) {
        for ((kind, _), (trail, finding)) in other.entries {
            self.add_as(kind, &trail, finding);
        }
        other.trusted.into_iter().for_each(|(span, what)| self.trust(span, what));
        self.census.absorb(other.census);
        self.commands += other.commands;
        self.reached.extend(other.reached);
        self.assumptions.extend(other.assumptions);
        self.hidden.extend(other.hidden);
    }

    /// Takes in what another search of the same paths showed to happen.
    pub(crate) fn adopt_confirmed(&mut self, mut other: Ledger) {
        other.entries.retain(|_, (_, finding)| finding.confirmed);
        self.absorb(Ledger { census: Census::default(), ..other });
    }

    /// Takes in a finding of a run that no path stands for, unless a path has shown the same.
    pub(crate) fn adopt(&mut self, finding: Finding) {
        if !self.entries.get(&(finding.kind, finding.span)).is_some_and(|(_, it)| it.confirmed) {
            self.add(&Trail::default(), finding);
        }
    }

    /// Drops a doubted finding, once the fault has been confirmed at a narrower place.
    pub(crate) fn withdraw_doubt(&mut self, kind: Kind, span: Span) {
        if self.entries.get(&(kind, span)).is_some_and(|(_, finding)| finding.kind != kind) {
            self.entries.remove(&(kind, span));
        }
    }

    pub(crate) fn trust(&mut self, span: Span, what: String) {
        if !self.trusted.iter().any(|(known, _)| *known == span) {
            self.trusted.push((span, what));
        }
    }

    /// Lists something that the result rests on, as a clause: "allocation succeeds".
    pub(crate) fn assume(&mut self, span: Span, clause: impl Into<String>) {
        self.assumptions.insert(Assumption { span, clause: clause.into() });
    }

    /// Takes in what a path assumed and warned of.
    pub(crate) fn note(&mut self, remarks: &Remarks) {
        for remark in remarks.iter() {
            match remark {
                Remark::Assumed(clause) => self.assume(Span::NONE, &**clause),
                Remark::Warning(kind, place, message) => {
                    self.add(&Trail::default(), Finding::new(*kind, *place, (**message).into()));
                }
            }
        }
    }

    pub(crate) fn has(&self, wanted: impl Fn(&Finding) -> bool) -> bool {
        self.entries.values().any(|(_, finding)| wanted(finding))
    }

    pub(crate) fn outcome(
        mut self,
        analysis: Analysis,
        target: &Target,
        options: &Options,
    ) -> Outcome {
        if self.is_vacuous(analysis) {
            let message = nothing_was_checked(analysis, &self.census);
            self.add(&Trail::default(), Finding::new(Kind::Vacuous, target.span, message.into()));
        }
        let mut findings = self.take_findings(options);
        if let Some(kind) = self.census.unexplained(&findings) {
            let message = "some paths were not followed to their end";
            findings.push(Finding::new(kind, target.span, message.into()));
        }
        for (kind, place) in self.census.allowed.clone() {
            self.assume(place, format!("no execution meets the allowed `{kind}`"));
        }
        let mut allowed = BTreeMap::new();
        for (kind, _) in self.hidden.union(&self.census.allowed) {
            *allowed.entry(*kind).or_insert(0) += 1;
        }
        let mut assumptions: Vec<Assumption> = self.assumptions.into_iter().collect();
        assumptions.sort_by_cached_key(|it| (it.clause.clone(), it.span.start, it.span.end));
        Outcome {
            name: target.name.clone(),
            span: target.span,
            verdict: verdict(analysis, &findings, !self.trusted.is_empty()),
            paths: self.census.paths(),
            findings,
            trusted: self.trusted,
            assumptions,
            allowed: allowed.into_iter().collect(),
            bounded: in_order(self.census.cuts),
            unreached: Vec::new(),
            summary: Vec::new(),
            reached: in_order(self.reached),
            examples: Vec::new(),
            states: Vec::new(),
            commands: self.commands,
            reads: None,
            footprint: Default::default(),
        }
    }

    /// Whether the result needs a `vacuous` finding, and has none yet.
    fn is_vacuous(&self, analysis: Analysis) -> bool {
        let is_only_trusted = !self.trusted.is_empty() && self.commands == 0;
        self.census.is_vacuous(analysis)
            && !is_only_trusted
            && !self.has(|finding| finding.kind == Kind::Vacuous || !finding.kind.is_warning())
    }

    /// The findings that `--allow` leaves, errors first, with `--deny` applied.
    fn take_findings(&mut self, options: &Options) -> Vec<Finding> {
        let mut entries = Vec::new();
        for ((kind, span), (trail, mut finding)) in std::mem::take(&mut self.entries) {
            if kind.is_warning() && options.allow.contains(&kind) {
                self.hidden.insert((kind, span));
            } else if !kind.is_gap() && options.allow.contains(&kind) {
                self.census.allowed.insert((kind, span));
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
        entries.into_iter().map(|(_, finding)| finding.renumbered()).collect()
    }
}

fn in_order(places: FxHashSet<Span>) -> Vec<Span> {
    let mut places: Vec<Span> = places.into_iter().collect();
    places.sort_by_key(|span| (span.start, span.end));
    places
}

fn nothing_was_checked(analysis: Analysis, census: &Census) -> &'static str {
    match (analysis, census.allowed.is_empty()) {
        (Analysis::Test, true) => {
            "nothing was tested: every path ends at a false assumption or an abort"
        }
        (Analysis::Test, false) => {
            "nothing was tested: every path ends at an allowed fault, a false assumption or an abort"
        }
        (Analysis::Verify, true) => {
            "the proof says nothing: every path ends at a false assumption, or at a specification that nothing satisfies"
        }
        (Analysis::Verify, false) => {
            "the proof says nothing: no path gets past the allowed faults and the assumptions"
        }
        (Analysis::Scan, _) => {
            "nothing was scanned: no path of this function was followed to its end"
        }
    }
}

impl Outcome {
    /// The outcome for a target that came from another program.
    pub(crate) fn of_unknown(analysis: Analysis, target: &Target, options: &Options) -> Outcome {
        let mut ledger = Ledger::default();
        let message = format!("this program has no `{}` to analyse", target.name.in_source());
        ledger.add(&Trail::default(), Finding::new(Kind::Unsupported, target.span, message.into()));
        ledger.outcome(analysis, target, options)
    }
}
