//! Compiler flags, against `gcc -dM` and `gcc -E`, on generated command lines and folder layouts.
//!
//! Each case is a function that fails with one long message, made of the headers that it includes
//! and of the values of macros. `gcc -dM` says which macros the flags change, and the case asks for all
//! of those. `gcc -E` gives the message that gillie must report. The cases of a batch share a layout
//! and a database, so one run of gillie answers for most; the rest have their flags on its command line.

mod command;
mod layout;
mod probe;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Output};

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::tools::{seeds, text};
use command::CommandLine;
use probe::Macros;

const BATCH: usize = 50;

/// What gcc makes of a case.
enum Expected {
    Message(String),
    MissingHeader,
    /// The flags contradict each other, so the case has no meaning.
    Nothing,
}

struct Case {
    seed: u64,
    line: CommandLine,
    expected: Expected,
}

fn run(program: &str, folder: &Path, words: &[&[String]]) -> Output {
    let output = Command::new(program).args(words.concat()).current_dir(folder).output();
    output.unwrap_or_else(|error| panic!("this test needs {program}: {error}"))
}

fn gcc(folder: &Path, mode: &str, words: &[String]) -> Result<String, String> {
    let mode: Vec<String> = mode.split(' ').map(str::to_owned).collect();
    let output = run("gcc", folder, &[&mode, words]);
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

fn gillie(folder: &Path, words: &[String]) -> Value {
    let binary = std::env::var("GILLIE_BINARY").unwrap_or(env!("CARGO_BIN_EXE_gillie").into());
    let start = ["test", "-j", "1", "--format", "json"].map(str::to_owned);
    let output = run(&binary, folder, &[&start, words]);
    serde_json::from_slice(&output.stdout).unwrap_or(json!({ "usage": text(&output.stderr) }))
}

impl Case {
    fn new(seed: u64, root: &Path, usual: &Macros) -> Case {
        let (random, build) = (&mut Rng::with_seed(seed), &root.join("build"));
        let line = CommandLine::new(random, seed, root);
        let expected = gcc(build, "-E -w -dM", &line.words).and_then(|macros| {
            let changed = Macros::read(&macros).differences(usual);
            let source = probe::source(random, seed, changed, !line.unfollowed.is_empty());
            std::fs::write(build.join(&line.source), source).unwrap();
            gcc(build, "-E -w -P", &line.words)
        });
        let expected = match expected {
            Ok(tokens) => Expected::Message(probe::message(&tokens)),
            Err(why) if why.contains("No such file") => Expected::MissingHeader,
            Err(_) => Expected::Nothing,
        };
        Case { seed, line, expected }
    }

    /// How the report agrees with gcc, or else how it differs.
    fn judge(&self, report: &Value) -> Result<&'static str, String> {
        let name = format!("test_{}", self.seed);
        let results = report["results"].as_array().ok_or(report.to_string())?;
        let result = results.iter().find(|result| result["name"] == name);
        let said = result.map(|it| it["findings"][0]["message"].as_str().unwrap_or_default());
        let is_named = |said: &str| self.line.unfollowed.iter().any(|flag| said.contains(flag));
        match (&self.expected, said) {
            (Expected::Nothing, _) => Ok("have flags that gcc refuses"),
            (Expected::MissingHeader, None) => Ok("lack a header for both"),
            (_, Some(said)) if result.unwrap()["verdict"] == "inconclusive" && is_named(said) => {
                Ok("are inconclusive and name the flag")
            }
            (Expected::Message(wanted), Some(said)) if said == wanted => Ok("are as in gcc"),
            (Expected::Message(wanted), Some(said)) => {
                let pairs = wanted.split(';').zip(said.split(';'));
                let first = pairs.clone().find(|(wanted, said)| wanted != said);
                Err(format!("gcc and gillie differ at {:?}", first.unwrap_or((wanted, said))))
            }
            (Expected::Message(_), None) => {
                Err(format!("only gillie refuses: {}", report["errors"]))
            }
            (Expected::MissingHeader, Some(_)) => Err("only gcc lacks a header".into()),
        }
    }
}

fn batch(seeds: &[u64], usual: &Macros) -> Vec<Result<&'static str, String>> {
    let folder = tempfile::tempdir().unwrap();
    let root = &folder.path().canonicalize().unwrap();
    let build = &root.join("build");
    layout::write(&mut Rng::with_seed(!seeds[0]), root);
    let cases: Vec<Case> = seeds.iter().map(|&seed| Case::new(seed, root, usual)).collect();
    let listed =
        cases.iter().filter(|case| !case.line.is_direct).map(|case| case.line.entry(build));
    std::fs::write(build.join("compile_commands.json"), Value::from_iter(listed).to_string())
        .unwrap();
    let report = gillie(root, &["-p".into(), "build".into()]);
    let judge = |case: &Case| {
        let own = case.line.is_direct.then(|| gillie(build, &case.line.words));
        case.judge(own.as_ref().unwrap_or(&report)).map_err(|why| {
            let (seed, first, words) = (case.seed, seeds[0], &case.line.plain);
            format!("case {seed}, with GILLIE_SEED={first}: gcc {words:?}\n  {why:.600}")
        })
    };
    cases.iter().map(judge).collect()
}

#[test]
fn generated_command_lines_mean_what_they_do_to_gcc() {
    let usual = Macros::read(&gcc(Path::new("."), "-E -dM -xc /dev/null", &[]).unwrap());
    let seeds: Vec<u64> = seeds(200).collect();
    let batches = seeds.par_chunks(BATCH).flat_map_iter(|seeds| batch(seeds, &usual));
    let (mut counts, mut wrong) = (BTreeMap::<_, usize>::new(), Vec::new());
    for outcome in batches.collect::<Vec<_>>() {
        match outcome {
            Ok(agreement) => *counts.entry(agreement).or_default() += 1,
            Err(difference) => wrong.push(difference),
        }
    }
    let shown: Vec<_> = counts.iter().map(|(how, count)| format!("{count} {how}")).collect();
    println!("{} command lines: {}; {} disagree", seeds.len(), shown.join(", "), wrong.len());
    assert!(wrong.is_empty(), "{}", wrong[..wrong.len().min(20)].join("\n"));
    assert!(2 * counts["are as in gcc"] > seeds.len());
}
