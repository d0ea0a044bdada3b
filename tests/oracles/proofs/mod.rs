//! Generated C functions with specifications: `verify` against native runs on sampled states.
//!
//! The generator knows what its code computes, so a specification is true unless it makes a mistake
//! on purpose. Beside the specification it writes a trial: C that makes a state which meets the
//! precondition, calls the function under the sanitizers, and evaluates the postcondition.
//! What is proved must pass every trial, and what is true must have no confirmed counterexample.

mod builder;
mod calls;
mod loops;
mod memory;
mod scalars;
mod values;

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;
use serde_json::Value as Json;

use crate::batch::{Report, Source, errors, items, logs, marked, numbered, string, summary};
use crate::campaign::{Checked, Generated, campaign};
use crate::tools::{Scratch, pick};
use builder::{Builder, Specified};

/// A file with no specification at all would be an error.
const PRELUDE: &str = "#include <ctype.h>\n#include <stdbool.h>\n#include <stddef.h>\n\
                       #include <stdlib.h>\n#include <string.h>\n\
                       #ifndef ASSERTED\n#define ASSERTED(condition)\n#endif\n\
                       /*@ spec idle() { requires: emp ensures: emp } */ void idle(void) {}\n";

type Part = (&'static str, fn(&mut Builder));

const PARTS: [Part; 20] = [
    ("parameter", Builder::parameter),
    ("computation", Builder::computation),
    ("branch", Builder::branch),
    ("float", Builder::float),
    ("float in code", Builder::float_in_code),
    ("clauses", Builder::clauses),
    ("tactic", Builder::tactic),
    ("cell", Builder::pointer_to_cell),
    ("struct", Builder::pointer_to_struct),
    ("optional", Builder::optional_pointer),
    ("array", Builder::array_element),
    ("far pointer", Builder::bounds_test),
    ("list", Builder::list_head),
    ("counting loop", Builder::counting_loop),
    ("array loop", Builder::array_loop),
    ("half-set", Builder::half_set),
    ("helper", Builder::helper),
    ("writing helper", Builder::writing_helper),
    ("library", Builder::library_call),
    ("allocation", Builder::allocation),
];

#[derive(Clone)]
struct Proof {
    /// Each part has a seed of its own, so that it stays much the same when another is left out.
    parts: Vec<(Part, u64)>,
    seed: u64,
    specified: Specified,
}

impl Proof {
    fn new(parts: Vec<(Part, u64)>, seed: u64) -> Proof {
        let mut builder = Builder::default();
        builder.begin("parameter", !seed);
        builder.parameter();
        for ((name, add), seed) in &parts {
            builder.begin(name, *seed);
            add(&mut builder);
        }
        builder.begin("result", seed);
        Proof { parts, seed, specified: builder.finish() }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.specified.source.replace('$', ""))
    }
}

impl Generated for Proof {
    fn generate(seed: u64) -> Proof {
        let random = &mut Rng::with_seed(seed);
        let parts = (0..random.u32(1..=3)).map(|_| (pick(random, &PARTS), random.u64(..)));
        Proof::new(parts.collect(), random.u64(..))
    }

    fn check(batch: &[Proof]) -> Vec<Checked> {
        let scratch = Scratch::new();
        let trials = sample(&scratch, batch);
        let (report, refusals) = verify(&scratch, batch);
        let check = |(index, proof): (usize, &Proof)| {
            let mut checked = Checked::default();
            match (&report, refusals.get(&index)) {
                (_, Some(_)) if proof.specified.may_be_refused => checked.count("refused"),
                (_, Some(message)) => checked.disagree("refuses what the manual offers", message),
                (Err(output), _) => checked.disagree("gives no report", output),
                (Ok(report), _) => match report.result(&numbered("subject$", index)) {
                    Some(result) => judge(proof, result, &trials[index], &mut checked),
                    None => checked.disagree("passes over a specification", ""),
                },
            }
            let helpers = report.iter().flat_map(|report| items(&report.0["results"]));
            let is_own = |it: &&Json| string(&it["name"]).ends_with(&numbered("helper$", index));
            if let Some(helper) = helpers.filter(is_own).find(|helper| is_refuted(helper)) {
                checked.disagree("refutes a true helper", summary(helper));
            }
            checked
        };
        batch.iter().enumerate().map(check).collect()
    }

    fn smaller(&self) -> Vec<Proof> {
        let without = |at| [&self.parts[..at], &self.parts[at + 1..]].concat();
        (0..self.parts.len()).map(|at| Proof::new(without(at), self.seed)).collect()
    }
}

/// On how many states the specification held, or how it broke.
type Trials = Result<u32, String>;

fn sample(scratch: &Scratch, batch: &[Proof]) -> Vec<Trials> {
    let programs: Vec<String> =
        batch.iter().map(|it| format!("{}{}", it.specified.source, it.specified.trial)).collect();
    let prelude = format!("#include \"sampling.h\"\n{PRELUDE}");
    let source = Source::join(&prelude, programs.iter().map(String::as_str)).text;
    let trials: String = (0..batch.len()).map(|index| numbered("trial$, ", index)).collect();
    let main = format!(
        "static enum trial (*const trials[])(void) = {{{trials}}};\n\
         int main(void) {{ run_each({}, sample); }}\n",
        batch.len()
    );
    scratch.write("runs.h", include_str!("../runs.h"));
    scratch.write("sampling.h", include_str!("sampling.h"));
    scratch.write("trials.c", &(source + &main));
    let checks = "-fsanitize=address,signed-integer-overflow,shift,integer-divide-by-zero,bounds";
    let unset = "-ftrivial-auto-var-init=pattern";
    scratch.gcc(&[checks, "-fno-sanitize-recover=all", unset, "trials.c"]).unwrap();
    let held = |log: &str| marked(log, "@held").next()?.parse().ok();
    logs(&scratch.native(&[]).stderr, batch.len())
        .into_iter()
        .map(|it| held(&it).ok_or(it))
        .collect()
}

/// One refusal stops a whole file, so it is tried again without the programs that were refused.
fn verify(scratch: &Scratch, batch: &[Proof]) -> (Result<Report, String>, BTreeMap<usize, String>) {
    let mut refusals = BTreeMap::new();
    loop {
        let kept = batch.iter().enumerate().map(|(index, proof)| {
            if refusals.contains_key(&index) { "\n" } else { proof.specified.source.as_str() }
        });
        let source = Source::join(PRELUDE, kept);
        scratch.write("proofs.c", &source.text);
        let report = Report::of(scratch, &["verify", "proofs.c", "--timeout", "5"]);
        let before = refusals.len();
        for error in report.iter().flat_map(|report| items(&report.0["errors"])) {
            let line = error["line"].as_u64().unwrap_or(0);
            let index = source.owner(line).unwrap_or_else(|| panic!("{error}"));
            refusals.insert(index, format!("{}\nat {}", error["message"], source.line(line)));
        }
        if refusals.len() == before {
            return (report, refusals);
        }
    }
}

fn is_refuted(result: &Json) -> bool {
    errors(result).any(|error| error["confirmed"] == true)
}

fn judge(proof: &Proof, result: &Json, trials: &Trials, checked: &mut Checked) {
    let mistake = proof.specified.mistake;
    let is_vacuous = items(&result["findings"]).iter().any(|it| it["kind"] == "vacuous");
    let answer = match string(&result["verdict"]) {
        "ok" => "proved",
        "failed" if is_refuted(result) => "refuted",
        "failed" => "not proved",
        other => other,
    };
    let truth = match (trials, mistake) {
        (Ok(0), _) => "with no state to try",
        (Ok(_), None) => "true",
        (Ok(_), Some(_)) => "perhaps true",
        (Err(_), _) => "false",
    };
    checked.count(format!("{truth}: {answer}"));
    match (trials, mistake) {
        (Err(log), None) => checked.disagree("the generator is wrong", log),
        (Err(log), Some(part)) if answer == "proved" => {
            checked.disagree(format!("proves a false specification ({part})"), log);
        }
        (Ok(_), None) if answer == "refuted" => {
            checked.disagree("refutes a true specification", summary(result));
        }
        (Ok(1..), _) if is_vacuous => {
            checked.disagree("calls a specification vacuous that has a state", summary(result));
        }
        (Ok(1..), _) if answer == "proved" => {
            checked.count("proved and tested");
            for ((name, _), _) in &proof.parts {
                checked.count(format!("proved and tested, parts: {name}"));
            }
        }
        _ => {}
    }
}

#[test]
fn what_is_proved_of_c_holds_natively() {
    let counts = campaign::<Proof>(200);
    counts.at_least(40, "proved and tested");
    counts.at_least(10, "false: refuted");
}
