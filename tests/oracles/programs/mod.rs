//! Generated programs with faults: `run`, `test` and `scan` against gcc with ASan and UBSan.

mod generator;
mod sanitizers;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::Value as Json;

use crate::tools::{Scratch, seeds, text};
use sanitizers::{Fault, INPUTS, Outcome, outcomes};

const PROGRAMS_A_BUILD: usize = 20;

/// Labels to count, or a disagreement as its class and its details.
type Checked = Result<Vec<String>, (&'static str, String)>;

const PRELUDE: &str = "#include <gillie.h>\n#include <stdlib.h>\n#include <string.h>\n\
                       #define AT\n#define V(x) (x)\n";

fn fault_of(finding: &Json) -> Fault {
    Fault {
        line: finding["line"].as_u64().unwrap_or(0),
        kind: finding["kind"].as_str().unwrap().into(),
    }
}

/// The one result of a command, and its findings that are errors.
fn report(
    scratch: &Scratch,
    arguments: &[&str],
) -> Result<(Json, Vec<Json>), (&'static str, String)> {
    let output =
        scratch.gillie(&[arguments, &["--format", "json", "--timeout", "20", "-j", "1"]].concat());
    let report: Json = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let Some(findings) = report["results"][0]["findings"].as_array() else {
        return Err(("no result", text(&output.stdout) + &text(&output.stderr)));
    };
    let is_error = |finding: &&Json| finding["severity"] == "error";
    Ok((report["results"][0].clone(), findings.iter().filter(is_error).cloned().collect()))
}

/// One input for each of the first few distinct outcomes.
fn check_run(scratch: &Scratch, native: &[Outcome]) -> Checked {
    let main = "int printf(const char *, ...);\n\
                int main(void) { int a = gillie_int(), b = gillie_int(); printf(\"%lu\", subject(a, b)); }";
    scratch.write("run.c", &format!("#include \"subject.c\"\n{main}"));
    let mut seen = BTreeSet::new();
    let distinct =
        INPUTS.iter().zip(native).filter(|(_, outcome)| seen.insert(outcome.as_ref().err()));
    let mut labels = Vec::new();
    for ((a, b), expected) in distinct.take(3) {
        let output = scratch.gillie(&["run", "run.c", &format!("--input={a},{b}")]);
        let (printed, complaint) = (text(&output.stdout), text(&output.stderr));
        let agrees = match expected {
            Ok(checksum) => output.status.success() && printed == checksum.to_string(),
            Err(Fault { line, kind }) => {
                let named =
                    complaint.contains(kind) && complaint.contains(&format!("subject.c:{line}:"));
                output.status.code() == Some(125) && named
            }
        };
        if !agrees {
            return Err((
                "run",
                format!("on {a},{b} expected {expected:?}, got {printed}{complaint}"),
            ));
        }
        labels.push(format!(
            "run {}",
            expected.as_ref().map_or_else(|fault| &*fault.kind, |_| "ends")
        ));
    }
    Ok(labels)
}

/// Every native fault and no other, each with inputs that cause it; and gcc's value on every other input.
fn check_test(scratch: &Scratch, native: &[Outcome]) -> Checked {
    let expectations = INPUTS.iter().zip(native).map(|((a, b), outcome)| match outcome {
        Ok(checksum) => format!("assert(a != {a} || b != {b} || result == {checksum}UL);\n"),
        Err(_) => format!("assert(a != {a} || b != {b});\n"),
    });
    let main = "int main(void) { int a = gillie_int(), b = gillie_int(); unsigned long result = subject(a, b);";
    scratch.write(
        "test.c",
        &format!("#include \"subject.c\"\n{main}\n{}}}", expectations.collect::<String>()),
    );
    let (result, errors) = report(scratch, &["test", "test.c"])?;
    for error in &errors {
        let input =
            |at: usize| error["inputs"][at]["value"].as_str().and_then(|value| value.parse().ok());
        let index = INPUTS.iter().position(|&(a, b)| (Some(a), Some(b)) == (input(0), input(1)));
        if index.is_none_or(|index| native[index] != Err(fault_of(error))) {
            return Err(("test invents a fault", error.to_string()));
        }
    }
    let kinds =
        || result["findings"].as_array().into_iter().flatten().map(|finding| &finding["kind"]);
    if kinds().any(|kind| kind == "unconfirmed" || kind == "unsupported" || kind == "bound") {
        return Err(("test leaves a gap", result.to_string()));
    }
    if kinds().any(|kind| kind == "timeout" || kind == "solver") {
        return Ok(vec!["test undecided".into()]);
    }
    let found: BTreeSet<Fault> = errors.iter().map(fault_of).collect();
    match native
        .iter()
        .filter_map(|outcome| outcome.as_ref().err())
        .find(|fault| !found.contains(fault))
    {
        Some(missed) => Err(("test misses a fault", format!("{missed:?}"))),
        None => Ok(vec![format!("test {}", result["verdict"].as_str().unwrap_or_default())]),
    }
}

fn check_scan(scratch: &Scratch, program: &str, native: &[Outcome]) -> Checked {
    let (result, errors) = report(scratch, &["scan", "subject.c", "--only", "subject"])?;
    for error in &errors {
        let claimed = fault_of(error);
        // A fault that a caller causes is placed at its call.
        let at_call = program
            .lines()
            .nth(claimed.line as usize - 1)
            .is_some_and(|line| line.contains("helper("));
        let matches =
            |fault: &Fault| fault.kind == claimed.kind && (at_call || fault.line == claimed.line);
        if !native.iter().any(|outcome| outcome.as_ref().is_err_and(matches)) {
            return Err(("scan invents a fault", error.to_string()));
        }
    }
    Ok(vec![format!("scan {}", result["verdict"].as_str().unwrap_or_default())])
}

fn check(program: &str, native: &[Outcome]) -> Checked {
    let scratch = Scratch::new();
    scratch.write("prelude.h", PRELUDE);
    scratch.write("subject.c", program);
    Ok([
        check_run(&scratch, native)?,
        check_test(&scratch, native)?,
        check_scan(&scratch, program, native)?,
    ]
    .concat())
}

/// Deletes runs of statements while the same class of disagreement stays. Declarations are kept,
/// so that no variable loses its initialiser.
fn shrink(program: &str, class: &str, mut details: String) -> (String, String) {
    let mut lines: Vec<&str> = program.lines().collect();
    for length in [8, 4, 2, 1] {
        for start in (0..lines.len()).rev().step_by(length) {
            let goes = |at: usize| {
                (start..start + length).contains(&at)
                    && lines[at].contains("AT ")
                    && !lines[at].contains("return")
            };
            let kept: Vec<&str> =
                (0..lines.len()).filter(|&at| !goes(at)).map(|at| lines[at]).collect();
            let smaller = kept.join("\n");
            if kept.len() < lines.len()
                && let Ok(native) = outcomes(std::slice::from_ref(&smaller))
                && let Err((same, smaller_details)) = check(&smaller, &native[0])
                && same == class
            {
                (lines, details) = (kept, smaller_details);
            }
        }
    }
    (lines.join("\n"), details)
}

#[test]
fn run_test_and_scan_agree_with_the_sanitizers() {
    let seeds: Vec<u64> = seeds(20).collect();
    let mut counts = BTreeMap::<String, usize>::new();
    for batch in seeds.chunks(PROGRAMS_A_BUILD) {
        let programs: Vec<String> =
            batch.iter().map(|&seed| generator::program(&mut Rng::with_seed(seed))).collect();
        let natives = outcomes(&programs).unwrap();
        let results: Vec<Checked> = programs
            .par_iter()
            .zip(&natives)
            .map(|(program, native)| check(program, native))
            .collect();
        for ((result, program), seed) in results.into_iter().zip(&programs).zip(batch) {
            let labels = result.unwrap_or_else(|(class, details)| {
                let (small, details) = shrink(program, class, details);
                panic!("seed {seed}: {class}\n{small}\n{details}")
            });
            labels.into_iter().for_each(|label| *counts.entry(label).or_default() += 1);
        }
    }
    println!("{} programs: {counts:#?}", seeds.len());
    for label in ["run ends", "run out-of-bounds", "test ok", "test failed", "scan failed"] {
        assert!(
            20 * counts.get(label).unwrap_or(&0) >= seeds.len(),
            "too few `{label}`: {counts:?}"
        );
    }
}
