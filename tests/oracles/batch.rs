//! Many generated programs in one C file, and what gillie and a native run say of each.
//!
//! A `$` in a program stands for its position in the batch, which keeps its names apart from the
//! others'. Every function that it defines ends in one.

use serde_json::Value as Json;

use crate::tools::{Scratch, text};

pub struct Source {
    pub text: String,
    first_lines: Vec<u64>,
}

impl Source {
    pub fn join<'a>(prelude: &str, programs: impl IntoIterator<Item = &'a str>) -> Source {
        let mut source = Source { text: prelude.into(), first_lines: Vec::new() };
        let mut line = 1 + prelude.lines().count() as u64;
        for (index, program) in programs.into_iter().enumerate() {
            source.first_lines.push(line);
            source.text += &numbered(program, index);
            line += program.lines().count() as u64;
        }
        source
    }

    /// The position of the program that has this line.
    pub fn owner(&self, line: u64) -> Option<usize> {
        self.first_lines.partition_point(|&first| first <= line).checked_sub(1)
    }

    pub fn line(&self, line: u64) -> &str {
        self.text.lines().nth(line as usize - 1).unwrap_or_default().trim()
    }
}

pub fn numbered(program: &str, index: usize) -> String {
    program.replace('$', &format!("_{index}"))
}

pub fn items(array: &Json) -> &[Json] {
    array.as_array().map_or(&[], Vec::as_slice)
}

pub fn string(value: &Json) -> &str {
    value.as_str().unwrap_or_default()
}

pub struct Report(pub Json);

impl Report {
    /// Gives all that gillie printed, if that is no report.
    pub fn of(scratch: &Scratch, arguments: &[&str]) -> Result<Report, String> {
        let output = scratch.gillie(&[arguments, &["--format", "json", "-j", "1"]].concat());
        serde_json::from_slice(&output.stdout).map(Report).map_err(|_| {
            format!("{}: {}{}", output.status, text(&output.stdout), text(&output.stderr))
        })
    }

    pub fn result(&self, name: &str) -> Option<&Json> {
        items(&self.0["results"]).iter().find(|result| result["name"] == name)
    }
}

pub fn errors(result: &Json) -> impl Iterator<Item = &Json> {
    items(&result["findings"]).iter().filter(|finding| finding["severity"] == "error")
}

/// A result in a few lines.
pub fn summary(result: &Json) -> String {
    let findings = items(&result["findings"]).iter().map(|finding| {
        let inputs = items(&finding["inputs"]).iter();
        let inputs: Vec<&str> = inputs.map(|input| string(&input["value"])).collect();
        format!("\n  {}: {} {inputs:?}", string(&finding["kind"]), string(&finding["message"]))
    });
    format!("{} is {}{}", result["name"], result["verdict"], findings.collect::<String>())
}

/// What each run of `runs.h` wrote.
pub fn logs(standard_error: &[u8], runs: usize) -> Vec<String> {
    let log = text(standard_error);
    let logs: Vec<String> = log.split_terminator("@end\n").map(String::from).collect();
    assert_eq!(logs.len(), runs, "{log}");
    logs
}

/// The rest of each line of a log that starts with the mark.
pub fn marked<'a>(log: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    log.lines().filter_map(move |line| line.strip_prefix(mark)).map(str::trim)
}
