//! What users stored with a release opens, and means the same, in every later one.
//!
//! `tests/releases/RELEASE/stored` holds GIL that the release compiled, and beside each `NAME.gil`
//! the release's report on it, as `NAME.COMMAND.json`. None is ever to be edited.

use serde_json::Value;

use super::support::{Ran, assert_none, files_below, gillie_in, root};

/// Release `60bfa91` blamed the code for what its precondition does not own.
fn corrected(note: &str) -> String {
    match note.strip_prefix("the code is wrong").filter(|it| it.ends_with("is not owned here")) {
        Some(rest) => format!("the precondition does not give all that is used{rest}"),
        None => note.to_owned(),
    }
}

/// The paths of the fields of `old` that `new` lacks or has changed. Prose may be reworded.
fn lost(old: &Value, new: &Value, path: &str) -> Vec<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => (old.iter())
            .flat_map(|(name, old)| match new.get(name) {
                Some(Value::String(_)) if name == "message" => Vec::new(),
                Some(new) => lost(old, new, &format!("{path}.{name}")),
                None => vec![format!("{path}.{name} is gone")],
            })
            .collect(),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => old
            .iter()
            .zip(new)
            .flat_map(|(old, new)| lost(old, new, &format!("{path}[]")))
            .collect(),
        (Value::String(old), Value::String(new)) if *new == corrected(old) => Vec::new(),
        _ => Vec::from_iter((old != new).then(|| format!("{path} was {old}, and is {new}"))),
    }
}

#[test]
fn stored_gil_reads_back_and_gives_the_stored_report() {
    let mut reports = files_below(&root().join("tests/releases"));
    reports.retain(|path| path.extension().is_some_and(|it| it == "json"));
    assert!(reports.len() >= 5);
    assert_none(reports.iter().flat_map(|report| {
        let (folder, stem) =
            (report.parent().unwrap(), report.file_stem().unwrap().to_str().unwrap());
        let (name, command) = stem.split_once('.').unwrap();
        let gil = format!("{name}.gil");
        let printed = Ran::of(gillie_in(folder).args(["compile", &gil])).out;
        assert_eq!(printed, std::fs::read_to_string(folder.join(&gil)).unwrap());
        let old = serde_json::from_slice(&std::fs::read(report).unwrap()).unwrap();
        lost(
            &old,
            &Ran::of(gillie_in(folder).args([command, &gil, "--format", "json"])).json(),
            stem,
        )
    }));
}
