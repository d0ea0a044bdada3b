//! A program that states its own answers.
//!
//! ```text
//! // gillie COMMAND [FLAG…]                 first line: how to run the file
//! // expect NAME VERDICT[|VERDICT] [KIND]   a result, and a kind among its findings
//! …  //~ KIND                               an error on this line; a file with such marks has no other
//! // or refused                             refusing the input is right too
//! ```
//!
//! A case of several files is a folder. Its header is the file `CASE`, whose command runs there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, OnceLock};

use serde_json::Value;

use super::support::{Ran, files_below, findings, gillie_in, items, root, text};

pub struct Case {
    /// From the top of the repository.
    pub path: PathBuf,
    pub text: String,
    pub arguments: Vec<String>,
    reference: OnceLock<Ran>,
}

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let files =
        ["tests/cases", "tests/workloads", "examples"].map(|it| files_below(&root().join(it)));
    let is_case = |path: &&PathBuf| {
        let is_source = path.extension().is_some_and(|it| it == "c" || it == "wisl" || it == "gil");
        let is_part = path.ancestors().any(|folder| folder.join(HEADER).is_file());
        path.ends_with(HEADER) || is_source && !is_part
    };
    files.iter().flatten().filter(is_case).map(|path| Case::read(path)).collect()
});

const HEADER: &str = "CASE";

impl Case {
    fn read(path: &Path) -> Case {
        let text = std::fs::read_to_string(path).unwrap();
        let command = text.lines().next().and_then(|line| line.strip_prefix("// gillie "));
        let command =
            command.unwrap_or_else(|| panic!("{} has no `// gillie` line", path.display()));
        let path = path.strip_prefix(root()).unwrap().to_owned();
        let mut arguments = shlex::split(command).unwrap();
        // A scan's usual few seconds would make an answer depend on the machine's load.
        if arguments[0] == "scan" && !command.contains("--timeout") {
            arguments.push("--timeout=300".into());
        }
        Case { path, arguments, text, reference: OnceLock::new() }
    }

    /// The case's command, on this file in place of its own.
    pub fn command_on(&self, file: &Path) -> Command {
        let mut command = gillie_in(root());
        command.args(&self.arguments).args(["--format", "json"]).arg(file);
        command
    }

    pub fn command(&self) -> Command {
        if !self.is_folder() {
            return self.command_on(&self.path);
        }
        let mut command = gillie_in(root().join(&self.path).parent().unwrap());
        command.args(&self.arguments).args(["--format", "json"]);
        command
    }

    pub fn is_folder(&self) -> bool {
        self.path.ends_with(HEADER)
    }

    pub fn is_rightly_refused(&self) -> bool {
        self.text.lines().any(|line| line == "// or refused")
            && !items(&self.reference().json()["errors"]).is_empty()
    }

    /// The run on one thread, which all tests compare with.
    pub fn reference(&self) -> &Ran {
        self.reference.get_or_init(|| Ran::of(self.command().args(["-j", "1"])))
    }

    pub fn is_workload(&self) -> bool {
        self.path.starts_with("tests/workloads")
    }

    pub fn complaint(&self, what: impl std::fmt::Display) -> String {
        format!("{}: {what}", self.path.display())
    }

    /// How a run differs from the answers in the file.
    pub fn differences(&self, ran: &Ran) -> Vec<String> {
        let report = ran.json();
        if self.is_rightly_refused() {
            return Vec::new();
        }
        if let Some(error) = items(&report["errors"]).first() {
            return vec![self.complaint(format!("refused: {}", error["message"]))];
        }
        let expectations = self.text.lines().filter_map(|line| line.strip_prefix("// expect "));
        let mut wrong: Vec<_> = expectations.clone().filter_map(|it| unmet(it, &report)).collect();
        wrong.extend((expectations.count() == 0).then(|| "it expects nothing".into()));

        let marks = self.text.lines().zip(1..).filter_map(|(text, line)| {
            Some((line, text.split_once("//~ ")?.1.split_whitespace().next()?))
        });
        let marks: BTreeSet<(u64, &str)> = marks.collect();
        let errors = findings(&report).filter(|finding| finding["severity"] == "error");
        let places = errors.map(|it| (it["line"].as_u64().unwrap(), text(&it["kind"]))).collect();
        if !marks.is_empty() && marks != places {
            wrong.push(format!("expected errors at {marks:?}, got {places:?}"));
        }
        wrong.extend(self.unconfirmed(&report));

        let any = |verdict| items(&report["results"]).iter().any(|it| it["verdict"] == verdict);
        let status = if any("failed") {
            1
        } else if any("inconclusive") {
            3
        } else {
            0
        };
        wrong.extend(
            (ran.status != status).then(|| format!("exit status {}, not {status}", ran.status)),
        );
        wrong.into_iter().map(|what| self.complaint(what)).collect()
    }

    /// The errors that should have been replayed, and were not.
    pub fn unconfirmed(&self, report: &Value) -> Vec<String> {
        let errors =
            findings(report).filter(|it| it["severity"] == "error" && it["confirmed"] != true);
        let errors = errors.filter(|_| self.arguments[0] != "verify");
        errors.map(|error| format!("line {}: not confirmed", error["line"])).collect()
    }
}

fn unmet(expectation: &str, report: &Value) -> Option<String> {
    let words: Vec<_> = expectation.split_whitespace().collect();
    let Some(result) = items(&report["results"]).iter().find(|it| it["name"] == words[0]) else {
        return Some(format!("no result `{}`", words[0]));
    };
    let kinds: Vec<_> = items(&result["findings"]).iter().map(|it| text(&it["kind"])).collect();
    let is_met = words[1].split('|').any(|verdict| result["verdict"] == verdict)
        && words[2..].iter().all(|kind| kinds.contains(kind));
    (!is_met).then(|| format!("expected {expectation}, got {} {kinds:?}", text(&result["verdict"])))
}
