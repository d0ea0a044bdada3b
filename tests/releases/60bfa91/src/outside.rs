//! A crate outside gillie. `prove.rs` and `objects/` are as release 60bfa91 had them, and are never
//! to be edited: a change to the library that breaks them breaks its users.

mod objects;
#[expect(dead_code, reason = "its `main` is only compiled")]
mod prove;

use gillie_engine::{Analyser, Analysis, Engine, Options};
use gillie_gil::Sources;

#[test]
fn a_memory_model_of_ones_own_still_proves() {
    let (sources, text) = (Sources::default(), include_str!("../stored/objects.gil"));
    let program = gillie_gil_parser::parse(sources.add("objects.gil", text), text).unwrap();
    let (engine, options) =
        (Engine::<objects::Objects>::load(program).unwrap(), Options::default());
    let targets = engine.targets(Analysis::Verify, &options).unwrap();
    let outcomes = engine.analyse(Analysis::Verify, &targets, &options, &|_| ());
    let verdicts: Vec<_> = outcomes.iter().map(|outcome| outcome.verdict.name()).collect();
    assert_eq!(verdicts, ["ok", "ok", "ok", "ok", "failed"]);
}
