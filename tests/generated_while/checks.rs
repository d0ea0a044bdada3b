//! gillie's answers against the oracle's.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use gillie_engine::{
    Analyser, Analysis, Finding, Options, Outcome, RunEnd, Solver, Verdict, World,
};
use gillie_gil::{FileId, Kind};

use crate::campaign::Checked;
use crate::oracle::{self, End, Heap, Item, Source, Value};
use crate::programs::INPUT_VALUES;

/// How often the oracle tries to find a state that satisfies a precondition.
const TRIES: usize = 300;

pub struct Subject<'t> {
    text: &'t str,
    source: Source,
    analyser: Box<dyn Analyser>,
    pub options: Options,
}

fn require(holds: bool, class: &'static str, details: impl FnOnce() -> String) -> Checked {
    if holds { Ok(Vec::new()) } else { Err((class, details())) }
}

fn in_gil(value: &Value) -> gillie_gil::Value {
    match value {
        Value::Null => gillie_gil::Value::Null,
        Value::Bool(truth) => gillie_gil::Value::Bool(*truth),
        Value::Int(number) => gillie_gil::Value::int(*number),
        Value::Pointer(block, offset) => {
            gillie_gil::Value::Pointer { block: (*block).into(), offset: (*offset).into() }
        }
        Value::List(items) => gillie_gil::Value::List(items.iter().map(in_gil).collect()),
    }
}

/// The numbers of blocks mean nothing, so pointers are compared by their offsets.
fn is_same(value: &gillie_gil::Value, expected: &Value) -> bool {
    match (value, expected) {
        (gillie_gil::Value::Pointer { offset, .. }, Value::Pointer(_, wanted)) => {
            *offset == (*wanted).into()
        }
        (gillie_gil::Value::List(items), Value::List(wanted)) => {
            items.len() == wanted.len()
                && items.iter().zip(wanted).all(|(item, wanted)| is_same(item, wanted))
        }
        _ => *value == in_gil(expected),
    }
}

/// Every pair of values that a generated `main` may be given.
pub fn all_inputs() -> Vec<[Value; 2]> {
    let value = |text: &str| {
        text.parse()
            .map_or(if text == "null" { Value::Null } else { Value::Bool(true) }, Value::Int)
    };
    INPUT_VALUES
        .iter()
        .flat_map(|first| INPUT_VALUES.map(|second| [value(first), value(second)]))
        .collect()
}

fn kinds(outcome: &Outcome) -> Vec<Kind> {
    outcome.findings.iter().map(|finding| finding.kind).collect()
}

impl<'t> Subject<'t> {
    /// `None` if the text is no program, as a mutant or a shrunk text may not be.
    pub fn new(text: &'t str, solver: Solver) -> Option<Subject<'t>> {
        let program = gillie_while::compile(FileId::NONE, text).ok()?;
        let mut options = Options::default();
        (options.solver, options.unroll, options.timeout) =
            (Arc::new(solver), Some(200), Some(Duration::from_secs(60)));
        Some(Subject {
            text,
            source: oracle::parse(text)?,
            analyser: gillie_memory_models::load(program).ok()?,
            options,
        })
    }

    pub fn analyse(&self, analysis: Analysis) -> Option<Vec<Outcome>> {
        let targets = self.analyser.targets(analysis, &self.options).ok()?;
        Some(self.analyser.analyse(analysis, &targets, &self.options, &|_| {}))
    }

    fn fault(&self, finding: &Finding) -> (&'static str, usize) {
        (finding.kind.name(), self.text[..finding.span.range().start].matches('\n').count() + 1)
    }

    fn expected(&self, inputs: &[Value]) -> End {
        oracle::execute(&self.source, "main", Vec::new(), inputs, &mut Heap::default())
    }

    /// Whether `run` ends as the oracle does on these inputs.
    fn run(&self, inputs: &[Value], expected: &End) -> Checked {
        let (stdin, stdout, stderr) =
            (&mut std::io::empty(), &mut std::io::sink(), &mut std::io::sink());
        let world = World {
            inputs: inputs.iter().map(in_gil).collect(),
            arguments: Vec::new(),
            stdin,
            stdout,
            stderr,
        };
        let end = self.analyser.run(world, &self.options);
        let agrees = match (&end, expected) {
            (RunEnd::Finished(value, _), End::Returned(expected)) => is_same(value, expected),
            (RunEnd::Stopped(finding), End::Fault(kind, line)) => {
                self.fault(finding) == (*kind, *line)
            }
            (RunEnd::Vanished(_), End::Vanished) => true,
            _ => false,
        };
        require(agrees, "run differs", || {
            format!("on {inputs:?} it should be {expected:?}, and is {end:?}")
        })
    }

    /// The faults of `test` are those of `run` and of the oracle on all inputs. With a solver that
    /// may not answer, a fault may be missed, but then the verdict is not `ok`.
    pub fn check_program(&self, solver_is_flaky: bool) -> Checked {
        let ends: Vec<_> =
            all_inputs().into_iter().map(|inputs| (self.expected(&inputs), inputs)).collect();
        if ends.iter().any(|(end, _)| matches!(end, End::Unknown | End::Diverged)) {
            return Ok(vec!["beyond the oracle"]);
        }
        ends.iter().try_for_each(|(end, inputs)| self.run(inputs, end).map(drop))?;
        let expected: BTreeSet<_> =
            (ends.iter())
                .filter_map(|(end, _)| {
                    if let End::Fault(kind, line) = end { Some((*kind, *line)) } else { None }
                })
                .collect();
        let Some(outcome) = self.analyse(Analysis::Test).and_then(|mut all| all.pop()) else {
            return Ok(vec!["refused"]);
        };
        let errors = || outcome.findings.iter().filter(|finding| finding.is_error);
        let found: BTreeSet<_> = errors().map(|finding| self.fault(finding)).collect();
        let details = || {
            format!(
                "the faults are {expected:?}, and `test` found {found:?} among {:?}",
                kinds(&outcome)
            )
        };
        require(
            found.is_subset(&expected) && errors().all(|finding| finding.confirmed),
            "a fault is invented",
            details,
        )?;
        let has_gap = kinds(&outcome).iter().any(|kind| kind.is_gap());
        require(has_gap || found == expected, "a fault is missed", details)?;
        require(solver_is_flaky || !has_gap, "a path is left unexplored", details)?;
        let is_vacuous = ends.iter().all(|(end, _)| *end == End::Vanished);
        let verdict = match (found.is_empty(), has_gap || is_vacuous) {
            (false, _) => Verdict::Failed,
            (true, true) => Verdict::Inconclusive,
            (true, false) => Verdict::Ok,
        };
        require(outcome.verdict == verdict, "the verdict is wrong", || {
            format!("it is {:?}", outcome.verdict)
        })?;
        Ok(expected.iter().map(|(kind, _)| *kind).chain([verdict.name()]).collect())
    }

    /// The kinds and lines of the faults that `test` finds.
    pub fn faults(&self) -> Option<Vec<(&'static str, usize)>> {
        let outcome = self.analyse(Analysis::Test)?.pop()?;
        let found: BTreeSet<_> = outcome
            .findings
            .iter()
            .filter(|finding| finding.is_error)
            .map(|finding| self.fault(finding))
            .collect();
        Some(found.into_iter().collect())
    }

    /// Each error that `scan` gives `main` is one that some input causes.
    pub fn check_scan(&self) -> Checked {
        let ends: Vec<End> = all_inputs().iter().map(|inputs| self.expected(inputs)).collect();
        let Some(main) = self.analyse(Analysis::Scan).and_then(|mut all| all.pop()) else {
            return Ok(vec!["refused"]);
        };
        for finding in main.findings.iter().filter(|finding| finding.is_error) {
            let is_real = |end: &End| {
                matches!(end, End::Fault(kind, _) if *kind == finding.kind.name())
                    || matches!(end, End::Unknown | End::Diverged)
            };
            require(ends.iter().any(is_real), "a fault is invented", || {
                format!("{:?}", self.fault(finding))
            })?;
        }
        Ok(vec![main.verdict.name()])
    }

    /// Whatever `verify` proves holds on concrete states. A proof counts once all before it do.
    pub fn check_proofs(&self, seed: u64) -> Checked {
        let Some(outcomes) = self.analyse(Analysis::Verify) else { return Ok(vec!["refused"]) };
        let mut labels = Vec::new();
        let (mut exactly, mut must_end) = (true, true);
        for item in self.source.items.iter().filter(|item| !item.assertions.is_empty()) {
            let Some(outcome) = outcomes.iter().find(|outcome| outcome.name.as_str() == item.name)
            else {
                break;
            };
            exactly &= !kinds(outcome).contains(&Kind::Leak);
            must_end &= !item.may_diverge;
            let is_proved = outcome.verdict == Verdict::Ok;
            let (states, counterexample) = self.sample(item, seed, exactly && is_proved, must_end);
            let is_vacuous = kinds(outcome).contains(&Kind::Vacuous);
            require(!is_vacuous || states == 0, "a precondition is called vacuous", || {
                item.name.clone()
            })?;
            labels.push(match (is_proved, counterexample) {
                (true, Some(how)) => {
                    return Err((
                        "a false specification is proved",
                        format!("`{}`: {how}", item.name),
                    ));
                }
                (true, None) if states == 0 => "proved, on no state",
                (true, None) => "proved",
                (false, _) if outcome.verdict != Verdict::Failed => "inconclusive",
                (false, Some(_)) => "refuted",
                (false, None) => "failed, with no counterexample",
            });
            if !is_proved {
                break;
            }
        }
        Ok(labels)
    }

    /// How many states of the precondition were tried, and how one broke the specification.
    fn sample(
        &self,
        item: &Item,
        seed: u64,
        exactly: bool,
        must_end: bool,
    ) -> (usize, Option<String>) {
        let mut random = Rng::with_seed(seed);
        let mut states = 0;
        for (before, heap) in
            (0..TRIES).filter_map(|_| oracle::inhabit(&self.source, item, &mut random)).take(30)
        {
            states += 1;
            let mut after = heap.clone();
            let end = (!item.is_lemma).then(|| {
                oracle::execute(&self.source, &item.name, before.arguments(), &[], &mut after)
            });
            let is_kept = match &end {
                None => oracle::satisfies(&before, None, &after, exactly),
                Some(End::Returned(result)) => {
                    oracle::satisfies(&before, Some(result.clone()), &after, exactly)
                }
                Some(End::Fault(..)) => false,
                Some(End::Diverged) => !must_end,
                Some(End::Vanished | End::Unknown) => true,
            };
            if !is_kept {
                return (
                    states,
                    Some(format!(
                        "on {:?} and {heap:?} it gives {end:?} and {after:?}",
                        before.arguments()
                    )),
                );
            }
        }
        (states, None)
    }
}
