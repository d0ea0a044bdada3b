//! Proves a While function through the library, and prints each verdict and finding.

use gillie_engine::{Analysis, Options, Outcome};
use gillie_gil::{Diagnostic, Sources};

const PROGRAM: &str = "
{ (x == #x) * (#x : Int) }
function double(x) { return x + x + 1 }
{ (ret == 2 * #x) }
";

fn prove(sources: &Sources, text: &str) -> Result<Vec<Outcome>, Vec<Diagnostic>> {
    let program = gillie_while::compile(sources.add("double.wisl", text), text)?;
    let errors = gillie_gil::check(&program);
    if !errors.is_empty() {
        return Err(errors);
    }
    let analyser = gillie_memory_models::load(program)?;
    let options = Options::default();
    let targets = analyser.targets(Analysis::Verify, &options)?;
    Ok(analyser.analyse(Analysis::Verify, &targets, &options, &|_| ()))
}

fn main() -> Result<(), Vec<Diagnostic>> {
    let sources = Sources::default();
    for outcome in prove(&sources, PROGRAM)? {
        println!("{}: {}", outcome.name, outcome.verdict.name());
        for finding in &outcome.findings {
            println!("  {} at {}", finding.kind, sources.text(finding.span).unwrap_or_default());
        }
    }
    Ok(())
}

#[test]
fn the_example_fails_until_it_is_mended() {
    let verdict = |text: &str| prove(&Sources::default(), text).unwrap()[0].verdict.name();
    assert_eq!([verdict(PROGRAM), verdict(&PROGRAM.replace(" + 1", ""))], ["failed", "ok"]);
}
