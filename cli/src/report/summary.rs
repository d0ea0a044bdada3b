//! The end of a report: what was trusted, assumed and allowed, and the count of each verdict.

use std::collections::{BTreeMap, HashSet};

use gillie_engine::Verdict;

use super::Report;
use crate::terminal::{counted, safe_line};

pub fn render(report: &Report) -> String {
    let statistics = report.statistics.iter().flat_map(|statistics| statistics.lines());
    let lines = lines(report).into_iter().chain(statistics);
    lines.map(|line| safe_line(&line) + "\n").collect()
}

pub fn lines(report: &Report) -> Vec<String> {
    let mut lines = report.remarks.clone();
    lines.extend(trusted(report));
    lines.extend(assumed(report));
    let mut allowed = BTreeMap::new();
    for (kind, count) in report.results.iter().flat_map(|result| &result.allowed) {
        *allowed.entry(kind).or_insert(0) += count;
    }
    if !allowed.is_empty() {
        let counts: Vec<_> =
            allowed.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        lines.push(format!("Allowed: {}", counts.join(", ")));
    }
    let bounded = report.results.iter().filter(|result| !result.bounded.is_empty()).count();
    if bounded > 0 {
        lines.push(format!(
            "Bounded: loops or recursion were cut short in {}",
            counted(bounded, "result")
        ));
    }
    let partly = report.results.iter().filter(|result| !result.unreached.is_empty()).count();
    if partly > 0 {
        lines.push(format!("Not reached: some lines of {}", counted(partly, "function")));
    }
    lines.push(totals(report));
    lines
}

/// Each thing once, however many results lean on it.
fn trusted(report: &Report) -> Vec<String> {
    let mut lines = Vec::new();
    for result in &report.results {
        if result.verdict == Verdict::Trusted && result.trusted.is_empty() {
            lines.push((&result.place, format!("`{}`", result.name)));
        }
        lines.extend(result.trusted.iter().map(|(place, what)| (place, what.clone())));
    }
    let lines = lines.into_iter().map(|(place, what)| match place {
        Some(place) => format!("Trusted: {what} ({place})"),
        None => format!("Trusted: {what}"),
    });
    let mut seen = HashSet::new();
    lines.filter(|line| seen.insert(line.clone())).collect()
}

/// What the results that did not fail rest on, each thing once.
fn assumed(report: &Report) -> Vec<String> {
    let standing = report.results.iter().filter(|result| result.verdict != Verdict::Failed);
    let lines = standing.flat_map(|result| &result.assumptions).map(|(place, what)| match place {
        Some(place) => format!("Assumed: {what} ({place})"),
        None => format!("Assumed: {what}"),
    });
    let mut seen = HashSet::new();
    lines.filter(|line| seen.insert(line.clone())).collect()
}

fn totals(report: &Report) -> String {
    let verdicts = [Verdict::Ok, Verdict::Trusted, Verdict::Inconclusive, Verdict::Failed];
    let present = verdicts.into_iter().filter(|verdict| report.count(*verdict) > 0);
    let counts: Vec<_> = present.map(|it| format!("{} {}", report.count(it), it.name())).collect();
    let mut parts = vec![match report.results.len() {
        0 => "no results".to_owned(),
        results => format!("{}: {}", counted(results, "result"), counts.join(", ")),
    }];
    let warnings = report.findings().filter(|(_, notice)| !notice.is_error).count();
    parts.extend((warnings > 0).then(|| counted(warnings, "warning")));
    let errors = report.errors.len();
    parts.extend((errors > 0).then(|| format!("{} in the input", counted(errors, "error"))));
    parts.join("; ")
}

/// For each function that has some, the cases that `scan --specs` inferred.
pub fn inferred(report: &Report) -> impl Iterator<Item = String> {
    report.results.iter().filter(|result| !result.specs.is_empty()).map(|result| {
        let mut text = format!("Inferred for `{}`:\n", safe_line(&result.name));
        for spec in &result.specs {
            text += &format!("  requires {}\n", safe_line(&spec.requires));
            text += &match spec.fault {
                Some(kind) => format!("    faults {kind}\n"),
                None => format!("   ensures {}\n", safe_line(&spec.ensures)),
            };
        }
        text
    })
}
