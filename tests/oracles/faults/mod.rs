//! Generated C under compiler flags: `test` and `scan` against the sanitizers and valgrind.
//!
//! Each program is run natively by every kind of caller that it can tell apart. `test` must find
//! exactly the faults of those runs, and compute the same results. An error of `scan` must be met by
//! one of the callers and excused by no rule of blame, and a fault that all of them meet must not
//! leave the result `ok` with no bound listed.

mod blame;
mod generator;
mod native;
mod statements;

use serde_json::{Value as Json, json};

use crate::batch::{Report, Source, errors, items, numbered, string, summary};
use crate::campaign::{Checked, Generated, campaign};
use crate::tools::Scratch;
use generator::{Input, Program};
use native::{End, Fault, Run};

impl Generated for Program {
    fn generate(seed: u64) -> Program {
        Program::new(seed)
    }

    fn check(batch: &[Program]) -> Vec<Checked> {
        let sources: Vec<String> = batch.iter().map(Program::source).collect();
        let source = Source::join("#include \"helpers.h\"\n", sources.iter().map(String::as_str));
        let scratch = Scratch::new();
        scratch.write("helpers.h", include_str!("helpers.h"));
        scratch.write("subjects.c", &source.text);
        let runs = native::runs(&scratch, batch, &batch[0].flags);

        let tests = runs.iter().enumerate().map(|(index, runs)| numbered(&harness(runs), index));
        let includes = "#include <gillie.h>\n#include \"subjects.c\"\n".to_string();
        scratch.write("tests.c", &(includes + &tests.collect::<String>()));
        let tested = analyse(&scratch, &batch[0], "test", "-DTESTING", "tests.c");
        let scanned = analyse(&scratch, &batch[0], "scan", "-DSCANNING", "subjects.c");

        let check = |(index, runs): (usize, &Vec<Run>)| {
            let subject = numbered("subject$", index);
            let mut judge = Judge { source: &source, subject, runs, checked: Checked::default() };
            if let Some(result) = judge.result(&tested, &numbered("test$", index)) {
                judge.test(result);
            }
            if let Some(result) = judge.result(&scanned, &numbered("subject$", index)) {
                judge.scan(result);
            }
            let results = scanned.iter().flat_map(|report| items(&report.0["results"]));
            let mut helpers = results.filter(|it| !string(&it["name"]).starts_with("subject"));
            if index == 0
                && let Some(helper) = helpers.find(|it| it["verdict"] == "failed")
            {
                judge.checked.disagree("scan blames a helper of this batch", summary(helper));
            }
            judge.checked
        };
        runs.iter().enumerate().map(check).collect()
    }

    fn smaller(&self) -> Vec<Program> {
        self.smaller()
    }
}

/// A test of all the callers at once, which asserts what each was given back natively.
fn harness(runs: &[Run]) -> String {
    let (first, last) = (runs[0].input, runs[runs.len() - 1].input);
    let drawn = |name: &str, part: fn(Input) -> i32| {
        let (low, high) = (part(first), part(last));
        format!("int {name} = gillie_int(); gillie_assume({low} <= {name} && {name} <= {high});\n")
    };
    let expectations = runs.iter().map(|run| {
        let Input { a, context, has_block } = run.input;
        let expected = match run.end {
            End::Returned(result) => format!("result == {result}UL"),
            _ => "0".into(),
        };
        format!(
            "assert(a != {a} || context != {context} || has_block != {has_block} || {expected});\n"
        )
    });
    format!(
        "void test$(void) {{\n{}{}{}unsigned long result = caller$(a, context, has_block);\n{}}}\n",
        drawn("a", |input| input.a),
        drawn("context", |input| input.context),
        drawn("has_block", |input| input.has_block),
        expectations.collect::<String>()
    )
}

fn analyse(
    scratch: &Scratch,
    program: &Program,
    command: &str,
    definition: &str,
    file: &str,
) -> Result<Report, String> {
    let mut arguments = [&program.flags[..], &[definition, file]].concat();
    if program.uses_database {
        let compiler = [&["gcc", "-c"], &arguments[..]].concat();
        let entry = json!([{"directory": scratch.path(), "file": file, "arguments": compiler}]);
        scratch.write("compile_commands.json", &entry.to_string());
        arguments = vec!["-p", "compile_commands.json"];
    }
    Report::of(scratch, &[&[command, "--allow", "leak"], &arguments[..]].concat())
}

struct Judge<'a> {
    source: &'a Source,
    subject: String,
    runs: &'a [Run],
    checked: Checked,
}

impl Judge<'_> {
    fn result<'r>(&mut self, report: &'r Result<Report, String>, name: &str) -> Option<&'r Json> {
        let result = report.as_ref().ok().and_then(|report| report.result(name));
        if result.is_none() {
            let details =
                report.as_ref().map_or_else(String::clone, |it| it.0["errors"].to_string());
            self.checked.disagree("gives no result", details);
        }
        result
    }

    /// The finding, placed in the generated function.
    fn fault(&self, finding: &Json) -> Fault {
        let call = items(&finding["calls"]).iter().find(|call| call["function"] == *self.subject);
        let line = call.unwrap_or(finding)["line"].as_u64().unwrap_or(0);
        Fault { line, kind: string(&finding["kind"]).into() }
    }

    fn meets(run: &Run, claimed: &Fault) -> bool {
        run.fault().is_some_and(|it| it.line == claimed.line && it.has_kind(&claimed.kind))
    }

    fn disagree(&mut self, class: &str, fault: &Fault, result: &Json) {
        let runs = self.runs.iter().map(|run| format!("\n  {:?}: {:?}", run.input, run.end));
        let details = format!(
            "line {}: {}\n{}\nnatively:{}",
            fault.line,
            self.source.line(fault.line),
            summary(result),
            runs.collect::<String>()
        );
        self.checked.disagree(format!("{class} ({})", fault.kind), details);
    }

    fn test(&mut self, result: &Json) {
        self.checked.count(format!("test {}", string(&result["verdict"])));
        for error in errors(result) {
            let drawn =
                |at: usize| string(&error["inputs"][at]["value"]).parse().unwrap_or(i32::MIN);
            let input = Input { a: drawn(0), context: drawn(1), has_block: drawn(2) };
            let claimed = self.fault(error);
            if self.runs.iter().any(|run| run.input == input && Self::meets(run, &claimed)) {
                self.checked.count(format!("test finds {}", claimed.kind));
            } else if claimed.kind != "assertion" {
                self.disagree("test invents a fault", &claimed, result);
            } else if self.runs.iter().all(|run| run.input != input || run.fault().is_none()) {
                self.checked.disagree("test computes another result", summary(result));
            }
        }
        let warns_of = |kinds: &[&str]| {
            items(&result["findings"]).iter().any(|it| kinds.contains(&string(&it["kind"])))
        };
        if warns_of(&["timeout", "solver"]) {
            return self.checked.count("test undecided");
        }
        if warns_of(&["unconfirmed", "unsupported", "bound", "vacuous"]) {
            return self.checked.disagree("test leaves a gap", summary(result));
        }
        // Faults at one place in a callee are reported once, whichever call leads there.
        let stands_for = |error: &Json, fault: &Fault| {
            let in_callee =
                items(&error["calls"]).first().is_some_and(|it| it["function"] != *self.subject);
            let claimed = self.fault(error);
            fault.has_kind(&claimed.kind) && (claimed.line == fault.line || in_callee)
        };
        let mut faults = self.runs.iter().filter_map(Run::fault);
        if let Some(missed) = faults.find(|fault| !errors(result).any(|it| stands_for(it, fault))) {
            self.disagree("test misses a fault", missed, result);
        }
    }

    fn scan(&mut self, result: &Json) {
        let verdict = string(&result["verdict"]);
        self.checked.count(format!("scan {verdict}"));
        for claimed in Vec::from_iter(errors(result).map(|error| self.fault(error))) {
            let meets = |run: &Run| Self::meets(run, &claimed);
            if !self.runs.iter().any(meets) {
                self.disagree("scan invents a fault", &claimed, result);
            } else if let Some(rule) = blame::rule(self.runs, &claimed.kind, meets) {
                self.checked.count(format!("scan blames: {rule}"));
            } else {
                self.disagree("scan blames what the rules excuse", &claimed, result);
            }
        }
        match blame::planted(self.runs) {
            // A loop that is cut, or a float followed for one value, is listed and leaves it `ok`.
            Some(_) if verdict == "ok" && !items(&result["bounded"]).is_empty() => {
                self.checked.count("scan of a certain fault ok, with a bound listed");
            }
            Some(fault) if verdict == "ok" => {
                self.disagree("scan misses a certain fault", fault, result)
            }
            Some(_) => self.checked.count(format!("scan of a certain fault {verdict}")),
            None => {}
        }
    }
}

#[test]
fn test_and_scan_agree_with_native_callers() {
    let counts = campaign::<Program>(200);
    counts.at_least(20, "test ok");
    counts.at_least(5, "test finds uninitialised");
    counts.at_least(5, "test finds out-of-bounds");
    counts.at_least(20, "scan ok");
    counts.at_least(10, "scan of a certain fault failed");
}
