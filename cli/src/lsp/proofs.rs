//! Proves a revision, but only those results that the edits may have changed.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use gen_lsp_types::{LogMessageNotification, LogMessageParams, MessageType};
use gillie_engine::{Analysis, Outcome, Reads, Target};
use gillie_frontend::isolated;
use gillie_gil::{Diagnostic, SourceFile, Span};

use super::document::Revision;
use super::transport::notify;
use super::{diagnostics, position};
use crate::analysis::{Job, Plan};
use crate::report::{Checked, Describer, Place, Report};

/// After this long, what is known is shown while the slow proofs go on.
const PATIENCE: Duration = Duration::from_millis(700);

/// Publishes the revision's diagnostics, unless it goes stale first.
pub fn check(revision: &Revision) {
    let report = &Mutex::new(Report::default());
    let known = || report.lock().unwrap_or_else(PoisonError::into_inner);
    std::thread::scope(|scope| {
        let (working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let _working = working;
            let record = |result| known().results.push(result);
            let proved = revision.workers.pool.install(|| isolated(|| prove(revision, &record)));
            let errors =
                proved.unwrap_or_else(|why| vec![Diagnostic::new(Span::NONE, why.to_string())]);
            known().errors = Report::of_errors(&errors, &revision.sources).errors;
        });
        let mut shown = None;
        while finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            let report = known();
            if shown.replace(report.results.len()) != Some(report.results.len()) {
                diagnostics::publish(revision, &report, false);
            }
        }
    });
    diagnostics::publish(revision, &known(), true);
}

/// Calls `record` with each result, and returns the errors in the input.
fn prove(revision: &Revision, record: &(dyn Fn(Checked) + Sync)) -> Vec<Diagnostic> {
    if revision.is_stale() {
        return Vec::new();
    }
    let compiled = match revision.compile() {
        Ok(compiled) => [compiled],
        Err(errors) => return errors,
    };
    let plan = Plan::new(Analysis::Verify, &compiled, &revision.options, &revision.sources);
    plan.jobs.iter().for_each(|job| prove_changed(revision, job, record));
    plan.errors
}

fn prove_changed(revision: &Revision, job: &Job, record: &(dyn Fn(Checked) + Sync)) {
    let key = |target: &Target| (target.name.clone(), target.is_lemma);
    let (mut changed, mut kept) = (Vec::new(), HashMap::new());
    for target in &job.targets {
        let earlier = revision.knowledge().results.get(&key(target)).cloned();
        let holds = |reads: &Reads| job.analyser.is_unchanged(reads, &revision.options);
        let earlier = earlier.filter(|(reads, _)| holds(reads));
        match earlier.and_then(|(reads, result)| Some((reads, moved(revision, target, result)?))) {
            Some(known) => _ = kept.insert(key(target), known),
            None => changed.push(target.clone()),
        }
    }
    kept.values().for_each(|(_, result)| record(result.clone()));
    if !revision.is_stale() {
        revision.knowledge().results = kept;
    }

    let describer = Describer { sources: &revision.sources, language: revision.language };
    let targets: HashMap<_, _> = changed.iter().map(|it| ((&it.name, it.span), it)).collect();
    let finished = |outcome: &Outcome| {
        // An editor shows no assumptions, and here they would list each proof that was kept.
        let result = Checked { assumptions: Vec::new(), ..describer.outcome(outcome) };
        // What was interrupted is no result.
        if let Some(target) = targets.get(&(&outcome.name, outcome.span))
            && let Some(reads) = outcome.reads.clone().filter(|_| !revision.is_stale())
        {
            revision.knowledge().results.insert(key(target), (reads, result.clone()));
        }
        record(result);
    };
    job.analyser.analyse(Analysis::Verify, &changed, &revision.options, &finished);
    let names: Vec<_> = changed.iter().map(|target| target.name.in_source()).collect();
    if !names.is_empty() && !revision.is_stale() {
        let message = format!("checked {}", names.join(", "));
        notify::<LogMessageNotification>(LogMessageParams { kind: MessageType::Log, message });
    }
}

/// An earlier result, with its places moved to where their text is now.
fn moved(revision: &Revision, target: &Target, mut result: Checked) -> Option<Checked> {
    let now = Place::of(target.span, &revision.sources)?;
    let then = result.place.replace(now.clone())?;
    if !result.notices.is_empty() && position::moved(&then, &now.file)?.range != now.range {
        return None;
    }
    for notice in &mut result.notices {
        let calls = notice.calls.iter_mut().flat_map(|(_, place)| place);
        let related = notice.related.iter_mut().map(|(place, _)| place);
        for place in notice.place.iter_mut().chain(related).chain(calls) {
            *place = position::moved(place, &current(revision, &now, place)?)?;
        }
    }
    Some(result)
}

/// Today's text of the file that `place` is in.
fn current(revision: &Revision, target: &Place, place: &Place) -> Option<Arc<SourceFile>> {
    if place.file.name == target.file.name {
        return Some(target.file.clone());
    }
    revision.reread(&place.file.name)
}
