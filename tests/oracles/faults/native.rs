//! What the programs do natively, on every input.

use std::collections::BTreeSet;

use super::generator::{Input, Program};
use crate::batch::{logs, marked, numbered};
use crate::tools::Scratch;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// In the program's own function, so for a fault in a callee that of the call.
    pub line: u64,
    pub kind: String,
}

impl Fault {
    /// No tool names a fault that the generator marked, so any kind will do for it.
    pub fn has_kind(&self, kind: &str) -> bool {
        self.kind == kind || self.kind == "marked"
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    Returned(u64),
    Exited,
    Faulted(Fault),
}

#[derive(Debug)]
pub struct Run {
    pub input: Input,
    pub end: End,
    /// The way that each test in the function's own text went.
    pub ways: BTreeSet<String>,
}

impl Run {
    pub fn fault(&self) -> Option<&Fault> {
        if let End::Faulted(fault) = &self.end { Some(fault) } else { None }
    }

    /// A scan sees no body of the noreturn function that returns, and must take it at its word.
    pub fn scanned_fault(&self) -> Option<&Fault> {
        self.fault().filter(|fault| fault.kind != "undefined-behaviour")
    }
}

/// Words of the logs, and the kinds that they mean.
const REPORTS: [(&str, &str); 16] = [
    ("@fault unset", "uninitialised"),
    ("@fault marked", "marked"),
    ("@fault noreturn", "undefined-behaviour"),
    ("division by zero", "division-by-zero"),
    ("shift", "invalid-shift"),
    ("cannot be represented", "signed-overflow"),
    ("out of bounds for type", "out-of-bounds"),
    ("buffer-overflow", "out-of-bounds"),
    ("buffer-underflow", "out-of-bounds"),
    ("unknown-crash", "out-of-bounds"),
    ("heap-use-after-free", "use-after-free"),
    ("stack-use-after-scope", "use-after-free"),
    ("double-free", "double-free"),
    ("bad-free", "invalid-free"),
    ("param-overlap", "overlap"),
    ("null-deref", "null-dereference"),
];

fn number(log: &str, mark: &str) -> Option<u64> {
    marked(log, mark).next()?.parse().ok()
}

fn end(log: &str) -> Option<End> {
    if let Some((_, kind)) = REPORTS.iter().find(|(words, _)| log.contains(words)) {
        return Some(End::Faulted(Fault { line: number(log, "@line")?, kind: kind.to_string() }));
    }
    number(log, "@returned").map(End::Returned).or(log.contains("@exited").then_some(End::Exited))
}

/// The folder holds the batch as `subjects.c`.
pub fn runs(scratch: &Scratch, batch: &[Program], flags: &[&str]) -> Vec<Vec<Run>> {
    let inputs: Vec<(usize, Input)> = (0..batch.len())
        .flat_map(|index| batch[index].inputs().into_iter().map(move |input| (index, input)))
        .collect();
    let build = |fatal_steps: &[u64], checks: &[&str]| {
        let rows = inputs.iter().zip(fatal_steps).map(|((index, input), step)| {
            let Input { a, context, has_block } = input;
            numbered(&format!("{{caller$, {a}, {context}, {has_block}, {step}}},\n"), *index)
        });
        let main = format!(
            "#include \"native.h\"\n#include \"subjects.c\"\nstatic const struct run runs[] = {{{}}};\n\
             int main(void) {{ run_each({}, run); }}\n",
            rows.collect::<String>(),
            inputs.len()
        );
        scratch.write("main.c", &main);
        scratch.gcc(&[flags, checks, &["main.c"]].concat()).unwrap();
    };
    scratch.write("runs.h", include_str!("../runs.h"));
    scratch.write("native.h", include_str!("native.h"));

    let overflow = if flags.contains(&"-fwrapv") { "" } else { ",signed-integer-overflow" };
    let checks = format!("-fsanitize=address,shift,integer-divide-by-zero,bounds{overflow}");
    let zeros = "-ftrivial-auto-var-init=zero";
    build(&vec![0; inputs.len()], &[&checks, "-fno-sanitize-recover=all", zeros]);
    let sanitized = logs(&scratch.native(&[]).stderr, inputs.len());

    let fatal_step = |log: &String| match end(log).expect(log) {
        End::Faulted(_) => number(log, "@steps").expect(log),
        _ => 0,
    };
    build(&Vec::from_iter(sanitized.iter().map(fatal_step)), &[]);
    let options =
        ["--log-file=valgrind.log", "--error-limit=no", "--read-inline-info=no", "./native"];
    let watched = logs(&scratch.tool("valgrind", &options).stderr, inputs.len());

    let mut runs: Vec<Vec<Run>> = batch.iter().map(|_| Vec::new()).collect();
    for (((index, input), sanitized), watched) in inputs.into_iter().zip(sanitized).zip(watched) {
        let end = end(&watched).or(end(&sanitized)).expect(&watched);
        let ways = marked(&watched, "@way").map(String::from).collect();
        runs[index].push(Run { input, end, ways });
    }
    runs
}
