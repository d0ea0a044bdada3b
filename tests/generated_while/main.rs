//! Generated While programs and specifications, against an oracle that shares no code with gillie.
//!
//! `GILLIE_SCALE=100 cargo test --test generated_while -- --nocapture` runs a hundred times as many,
//! and prints the counts.

mod campaign;
mod checks;
mod entailments;
mod formulas;
mod oracle;
mod programs;
mod specifications;

use std::time::Duration;

use fastrand::Rng;
use gillie_engine::{Analysis, Options, Solver, Verdict};

use campaign::{Checked, campaign};
use checks::Subject;
use entailments::entailment;
use programs::program;
use specifications::{SEEDS, mutate, specified_function, with_frame};

fn with(text: &str, solver: Solver, check: impl FnOnce(&mut Subject) -> Checked) -> Checked {
    let Some(mut subject) = Subject::new(text, solver) else { return Ok(vec!["refused"]) };
    let labels = check(&mut subject)?;
    match subject.options.solver.disagreements().pop() {
        Some(query) => Err(("Z3 disagrees with an upper rung", query)),
        None => Ok(labels),
    }
}

/// A solver that says "undecided" to about a third of the questions.
fn flaky(seed: u64) -> Solver {
    Solver::flaky(seed, 30)
}

/// A broken proof may take long to give up on, and running out of time proves nothing false.
fn check_mutant(text: &str, solver: Solver, seed: u64) -> Checked {
    with(text, solver, |subject| {
        subject.options.timeout = Some(Duration::from_secs(2));
        subject.check_proofs(seed)
    })
}

fn mutant(random: &mut Rng) -> String {
    let original = if random.bool() {
        specified_function(random)
    } else {
        SEEDS[random.usize(..SEEDS.len())].into()
    };
    (0..[1, 1, 1, 2, 3][random.usize(..5)]).fold(original, |text, _| mutate(&text, random))
}

#[test]
fn test_finds_exactly_the_faults_of_all_runs() {
    let counts = campaign(400, program, |text, _| {
        with(text, Solver::default(), |subject| subject.check_program(false))
    });
    for (percent, label) in
        [(5, "ok"), (50, "failed"), (20, "assertion"), (20, "out-of-bounds"), (1, "use-after-free")]
    {
        counts.at_least(percent, label);
    }
}

#[test]
fn joined_paths_have_exactly_the_faults_of_all_runs() {
    let counts = campaign(200, program, |text, _| {
        with(text, Solver::default(), |subject| {
            subject.options.joining = gillie_engine::Joining::Always;
            subject.check_program(false)
        })
    });
    counts.at_least(50, "failed");
}

#[test]
fn z3_confirms_what_the_upper_rungs_say_about_programs() {
    campaign(30, program, |text, _| {
        with(text, Solver::checking(), |subject| subject.check_program(false))
    })
    .at_least(50, "failed");
}

#[test]
fn an_undecided_solver_hides_no_fault_and_invents_none() {
    campaign(100, program, |text, seed| {
        with(text, flaky(seed), |subject| subject.check_program(true))
    })
    .at_least(30, "failed");
}

#[test]
fn scan_invents_no_fault() {
    campaign(100, program, |text, _| with(text, Solver::default(), |subject| subject.check_scan()))
        .at_least(10, "failed");
}

/// The frame is made on the line of `main` and checked on that of its last `return`, so no line moves.
#[test]
fn unrelated_blocks_change_no_fault_and_are_not_changed() {
    let counts = campaign(100, program, |text, _| {
        let framed = text
            .replace("main() {", "main() { first := new(2); second := new(1); [first] := second; [second] := 7;")
            .replace("return [", "kept := [first]; seven := [kept]; assert (seven == 7); free(first); free(second); return [");
        let faults =
            |text| Subject::new(text, Solver::default()).and_then(|subject| subject.faults());
        match (faults(text), faults(&framed)) {
            (Some(alone), Some(framed)) if alone != framed => {
                Err(("a frame matters", format!("{alone:?} became {framed:?}")))
            }
            (Some(_), Some(_)) => Ok(vec!["same"]),
            _ => Ok(vec!["refused"]),
        }
    });
    counts.at_least(100, "same");
}

#[test]
fn a_frame_changes_no_verdict() {
    const FRAMES: [&str; 3] = ["(other -> #kept)", "(other -b> #kept, other)", "freed(other)"];
    let generate = |random: &mut Rng| {
        let text = specified_function(random);
        if random.bool() { mutate(&text, random) } else { text }
    };
    let counts = campaign(60, generate, |text, seed| {
        let verdict = |text: &str| {
            let outcome =
                Subject::new(text, Solver::default())?.analyse(Analysis::Verify)?.pop()?;
            (outcome.name.as_str() == "subject").then_some(outcome.verdict)
        };
        let Some(alone) = verdict(text) else { return Ok(vec!["refused"]) };
        let frame = FRAMES[seed as usize % FRAMES.len()];
        match verdict(&with_frame(text, frame)) {
            Some(framed) if framed == alone => Ok(vec![alone.name()]),
            framed => {
                Err(("a frame matters", format!("with {frame}, {alone:?} became {framed:?}")))
            }
        }
    });
    counts.at_least(40, "ok");
    counts.at_least(10, "failed");
}

#[test]
fn true_specifications_are_proved() {
    let all_proved = |text: &str, seed| {
        let labels = with(text, Solver::default(), |subject| subject.check_proofs(seed))?;
        if labels.iter().all(|label| *label == "proved") {
            Ok(labels)
        } else {
            Err(("not proved", format!("{labels:?}")))
        }
    };
    for text in SEEDS {
        assert!(
            matches!(all_proved(text, 0), Ok(labels) if labels.len() > 1),
            "{:?}\n{text}",
            all_proved(text, 0)
        );
    }
    // Deleting a line would make the specification false, so a failure here is not shrunk.
    let check = |text: &str, seed| match text == specified_function(&mut Rng::with_seed(seed)) {
        true => all_proved(text, seed),
        false => Ok(Vec::new()),
    };
    campaign(60, specified_function, check).at_least(100, "proved");
}

#[test]
fn what_is_proved_is_true() {
    let counts = campaign(200, mutant, |text, seed| check_mutant(text, Solver::default(), seed));
    counts.at_least(50, "proved");
    counts.at_least(30, "refuted");
}

#[test]
fn entailments_that_are_proved_are_true() {
    let counts =
        campaign(100, entailment, |text, seed| check_mutant(text, Solver::default(), seed));
    counts.at_least(5, "proved");
    counts.at_least(20, "refuted");
}

#[test]
fn z3_confirms_what_the_upper_rungs_say_about_proofs() {
    campaign(10, mutant, |text, seed| check_mutant(text, Solver::checking(), seed))
        .at_least(20, "proved");
}

#[test]
fn an_undecided_solver_proves_nothing_false() {
    campaign(60, mutant, |text, seed| check_mutant(text, flaky(seed), seed)).at_least(5, "proved");
}

#[test]
fn what_is_proved_of_bags_and_pure_functions_is_true() {
    let counts = campaign(
        80,
        |random| formulas::implication(random).0,
        |text, seed| {
            // The meaning goes with the seed, so a text that was shrunk has none.
            let (made, stands) = formulas::implication(&mut Rng::with_seed(seed));
            if made != text {
                return Ok(Vec::new());
            }
            let program = gillie_while::compile(gillie_gil::FileId::NONE, text).unwrap();
            let analyser = gillie_memory_models::load(program).unwrap();
            let mut options = Options::default();
            options.timeout = Some(Duration::from_secs(2));
            let targets = analyser.targets(Analysis::Verify, &options).unwrap();
            let outcomes = analyser.analyse(Analysis::Verify, &targets, &options, &|_| ());
            let claim = outcomes.iter().find(|it| it.name.as_str() == "claim").unwrap();
            let is_refuted = claim.findings.iter().any(|it| it.confirmed);
            match claim.verdict {
                Verdict::Ok if !stands => Err(("a false implication is proved", String::new())),
                Verdict::Ok => Ok(vec!["proved"]),
                _ => Ok(vec![if is_refuted {
                    "refuted"
                } else if stands {
                    "not proved"
                } else {
                    "false"
                }]),
            }
        },
    );
    counts.at_least(5, "proved");
    counts.at_least(10, "refuted");
}
