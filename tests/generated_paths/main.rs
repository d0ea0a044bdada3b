//! Joining paths, ending those that repeat a state, and induction over loops, each against the same C
//! program explored without.
//!
//! `GILLIE_SCALE=100 cargo test --release --test generated_paths -- --nocapture` runs a hundred times
//! as many cases and prints the counts. `GILLIE_SEED` is the first seed.

#[path = "../generated_while/campaign.rs"]
mod campaign;
mod loops;
mod programs;

use std::collections::BTreeSet;
use std::process::Command;

use gillie_engine::{Analysis, Induction, Joining, Options, Outcome, Verdict};
use gillie_gil::{FileId, Kind};

use campaign::campaign;

/// The result of `test`, and the kind and text of each command that has a finding.
struct Tested {
    outcome: Outcome,
    findings: BTreeSet<(Kind, String)>,
}

/// `None` if the text is no program, as a shrunk text may not be.
fn test(text: &str, joining: Joining) -> Option<Tested> {
    test_with(text, joining, Induction::Never)
}

fn test_with(text: &str, joining: Joining, induction: Induction) -> Option<Tested> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.c"), text).unwrap();
    let mut compile = Command::new(env!("CARGO_BIN_EXE_gillie"));
    let compiled = compile.args(["compile", "a.c"]).current_dir(&folder).output().unwrap();
    let gil = String::from_utf8(compiled.stdout).ok().filter(|_| compiled.status.success())?;
    let analyser =
        gillie_memory_models::load(gillie_gil_parser::parse(FileId::NONE, &gil).ok()?).ok()?;
    let mut options = Options::default();
    (options.joining, options.timeout) = (joining, Some(std::time::Duration::from_secs(600)));
    options.induction = induction;
    let targets = analyser.targets(Analysis::Test, &options).ok()?;
    let outcome = analyser.analyse(Analysis::Test, &targets, &options, &|_| {}).pop()?;
    let findings = outcome.findings.iter().map(|it| (it.kind, gil[it.span.range()].to_owned()));
    Some(Tested { findings: findings.collect(), outcome })
}

#[test]
fn joined_paths_have_the_findings_of_separate_ones() {
    let counts = campaign(120, programs::branching, |text, _| {
        let Some((apart, joined)) = test(text, Joining::Never).zip(test(text, Joining::Always))
        else {
            return Ok(vec!["refused"]);
        };
        if (apart.outcome.verdict, &apart.findings) != (joined.outcome.verdict, &joined.findings) {
            let details = format!("apart {:?}, joined {:?}", apart.findings, joined.findings);
            return Err(("joining changes the findings", details));
        }
        let mut labels = vec!["compared"];
        labels.extend((joined.outcome.paths < apart.outcome.paths).then_some("fewer paths"));
        labels.extend(BTreeSet::from_iter(apart.findings.iter().map(|(kind, _)| kind.name())));
        Ok(labels)
    });
    for (percent, label) in [
        (100, "compared"),
        (50, "fewer paths"),
        (30, "assertion"),
        (3, "leak"),
        (3, "uninitialised"),
    ] {
        counts.at_least(percent, label);
    }
}

/// With its events drawn beforehand, the program is never looked at for a repeated state.
#[test]
fn a_repeated_state_hides_no_fault_of_the_first_rounds() {
    let counts = campaign(40, programs::reactive, |text, _| {
        let endless = test(&format!("#define ENDLESS 1\n{text}"), Joining::default());
        let Some((endless, short)) = endless.zip(test(text, Joining::Never)) else {
            return Ok(vec!["refused"]);
        };
        if !short.findings.iter().all(|it| it.0 == Kind::Vacuous || endless.findings.contains(it)) {
            let details = format!("at first {:?}, in all {:?}", short.findings, endless.findings);
            return Err(("a fault is lost", details));
        }
        let is_complete = !endless.findings.iter().any(|(kind, _)| kind.is_gap());
        let mut labels = Vec::from_iter(is_complete.then_some("complete"));
        labels.push(if endless.outcome.verdict == Verdict::Ok { "ok" } else { "not ok" });
        Ok(labels)
    });
    for (percent, label) in [(100, "complete"), (10, "ok"), (20, "not ok")] {
        counts.at_least(percent, label);
    }
}

#[test]
fn what_induction_proves_has_no_fault_in_its_first_rounds() {
    let counts = campaign(60, loops::looping, |text, _| {
        let proof = test_with(text, Joining::Never, Induction::Alone);
        let Some((proof, short)) = proof.zip(test(&format!("#define FEW\n{text}"), Joining::Never))
        else {
            return Ok(vec!["refused"]);
        };
        match (proof.outcome.verdict == Verdict::Ok, short.findings.is_empty()) {
            (true, false) => Err(("a false proof", format!("{:?}", short.findings))),
            (true, true) => Ok(vec!["compared", "proved"]),
            (false, true) => Ok(vec!["compared", "open"]),
            (false, false) => Ok(vec!["compared", "faulty"]),
        }
    });
    for (percent, label) in [(100, "compared"), (15, "proved"), (20, "faulty")] {
        counts.at_least(percent, label);
    }
}
