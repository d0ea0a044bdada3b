//! What must hold of every case, workload and example.

use rayon::prelude::*;
use serde_json::Value;

use super::case::{CASES, Case};
use super::support::{Ran, Scratch, assert_none, findings, gillie_in, items, root, verdicts};

fn for_every_case(check: impl Fn(&Case) -> Vec<String> + Sync + Send) {
    assert!(CASES.len() > 50);
    assert_none(CASES.par_iter().with_max_len(1).flat_map_iter(check).collect::<Vec<_>>());
}

#[test]
fn each_gives_the_answers_in_its_header() {
    for_every_case(|case| case.differences(case.reference()));
}

#[test]
fn reports_are_the_same_bytes_on_any_number_of_threads() {
    for_every_case(|case| {
        if findings(&case.reference().json()).any(|finding| finding["kind"] == "timeout") {
            return Vec::new();
        }
        let differs =
            |jobs: &&str| Ran::of(case.command().args(["-j", jobs])).out != case.reference().out;
        let jobs = ["2", "7"].into_iter().filter(differs);
        jobs.map(|jobs| case.complaint(format!("-j {jobs} differs from -j 1"))).collect()
    });
}

#[test]
fn compiled_gil_round_trips_and_gives_the_same_verdicts() {
    for_every_case(|case| {
        if case.is_folder() || case.is_rightly_refused() {
            return Vec::new();
        }
        let is_for_compiler = |word: &&String| word.starts_with('-') && !word.starts_with("--");
        let flags = case.arguments.iter().filter(is_for_compiler);
        let mut compile = gillie_in(root());
        compile.arg("compile").args(flags).args((case.arguments[0] == "scan").then_some("--scan"));
        compile.args((case.arguments[0] == "test").then_some("--test"));
        let told = case
            .arguments
            .windows(2)
            .filter(|pair| pair[0].ends_with("allocator") || pair[0] == "--uninitialised");
        let compiled = Ran::of(compile.args(told.flatten()).arg(&case.path)).out;
        let scratch = Scratch::with(&[("compiled.gil", &compiled)]);
        let again = scratch.gillie("compile compiled.gil");
        if again.out != compiled {
            return vec![case.complaint(format!("its GIL does not round-trip: {}", again.err))];
        }
        let report = Ran::of(&mut case.command_on(&scratch.path().join("compiled.gil"))).json();
        // Results come in the order of the file, and GIL has its lemmas first.
        let [found, wanted] = [report, case.reference().json()].map(|report| {
            let mut verdicts = verdicts(&report);
            verdicts.sort();
            verdicts
        });
        let complaint = || case.complaint(format!("its GIL gives {found:?}, not {wanted:?}"));
        Vec::from_iter((found != wanted).then(complaint))
    });
}

#[test]
fn z3_agrees_with_every_answer_of_the_layers_above_it() {
    for_every_case(|case| {
        // Z3 takes minutes over a workload's queries.
        if case.is_workload() && std::env::var_os("GILLIE_CHECK_WORKLOADS").is_none() {
            return Vec::new();
        }
        case.differences(&Ran::of(case.command().env("GILLIE_SOLVER", "checking")))
    });
}

#[test]
fn an_undecided_solver_proves_nothing_false_and_raises_no_false_alarm() {
    let seeds = std::env::var("GILLIE_FLAKY_SEEDS").map_or(2, |seeds| seeds.parse().unwrap());
    let changed = std::sync::atomic::AtomicBool::new(false);
    for_every_case(|case| {
        let reference = case.reference().json();
        let mut wrong = Vec::new();
        for seed in (0..seeds).filter(|_| !case.is_workload()) {
            let report =
                Ran::of(case.command().env("GILLIE_SOLVER", format!("flaky:{seed}"))).json();
            assert_eq!(items(&report["results"]).len(), items(&reference["results"]).len());
            changed.fetch_or(
                verdicts(&report) != verdicts(&reference),
                std::sync::atomic::Ordering::Relaxed,
            );
            let pairs = items(&reference["results"]).iter().zip(items(&report["results"]));
            let unsound = pairs.filter(|(sure, flaky)| contradicts(case, sure, flaky));
            let unsound = unsound.map(|(_, it)| format!("{} is {}", it["name"], it["verdict"]));
            let complaints = unsound.chain(case.unconfirmed(&report));
            wrong
                .extend(complaints.map(|what| case.complaint(format!("with seed {seed}, {what}"))));
        }
        wrong
    });
    assert!(changed.into_inner(), "the flaky solver never left anything undecided");
}

fn contradicts(case: &Case, sure: &Value, flaky: &Value) -> bool {
    let is_confirmed = |it: &Value| it["severity"] == "error" && it["confirmed"] == true;
    match (sure["verdict"].as_str(), flaky["verdict"].as_str()) {
        (Some("failed"), Some("ok" | "trusted")) => true,
        (Some("inconclusive"), Some("ok")) => case.arguments[0] != "scan",
        // A proof may fail for want of an answer, but no concrete run may break a true one.
        (Some("ok"), Some("failed")) => items(&flaky["findings"]).iter().any(is_confirmed),
        _ => false,
    }
}

/// Those that fail only for a weak proof must have none.
#[test]
fn a_counterexample_tells_wrong_code_from_a_weak_proof() {
    let case = CASES.iter().find(|case| case.path.ends_with("while-verify/calls.wisl")).unwrap();
    let report = case.reference().json();
    let is_confirmed = |name: &str| {
        let result = items(&report["results"]).iter().find(|it| it["name"] == name).unwrap();
        items(&result["findings"]).iter().any(|finding| finding["confirmed"] == true)
    };
    assert!(is_confirmed("passes_null"));
    assert!(!is_confirmed("looks_past_the_spec") && !is_confirmed("expects_the_same_number"));
}
