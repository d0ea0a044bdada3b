//! `--format sarif`: SARIF 2.1.0, for code scanning services and editors.

use std::collections::BTreeSet;
use std::path::Path;

use gillie_gil::Kind;
use serde_json::{Value, json};

use super::json::add;
use super::{Checked, Notice, Place, Report, summary};
use crate::{kinds, uri};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub fn log(report: &Report) -> Value {
    let kinds: BTreeSet<Kind> = report.findings().filter_map(|(_, notice)| notice.kind).collect();
    let results = report.findings().map(|(result, notice)| {
        finding(result, notice, kinds.iter().position(|kind| Some(*kind) == notice.kind))
    });
    let errors = report.errors.iter().map(|error| {
        let mut notification = json!({ "level": "error", "message": message(&error.message) });
        add(&mut notification, "locations", Value::from_iter(error.place.iter().map(location)));
        notification
    });
    let notes = summary::lines(report).into_iter();
    let notes = notes.map(|line| json!({ "level": "note", "message": message(&line) }));
    let verdicts = report.results.iter().map(|result| {
        let file = result.place.as_ref().map(|place| &place.file.name);
        json!({ "name": result.name, "file": file, "verdict": result.verdict.name() })
    });
    let mut properties = json!({ "verdicts": Value::from_iter(verdicts) });
    add(&mut properties, "stats", report.statistics.as_ref().map(|statistics| statistics.json()));
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "gillie",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(kinds.iter().copied().map(rule)),
            } },
            "invocations": [{
                "executionSuccessful": report.errors.is_empty(),
                "toolExecutionNotifications": Value::from_iter(errors.chain(notes)),
            }],
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(results),
            "properties": properties,
        }],
    })
}

fn rule(kind: Kind) -> Value {
    let level = if kind.is_warning() || kind.is_gap() { "warning" } else { "error" };
    json!({
        "id": kind.name(),
        "shortDescription": { "text": kinds::headline(kind) },
        "fullDescription": { "text": kinds::headline(kind) },
        "help": { "text": kinds::explanation(kind), "markdown": kinds::section(kind) },
        "defaultConfiguration": { "level": level },
    })
}

/// In SARIF, square brackets around text and before parentheses make a link.
fn message(text: &str) -> Value {
    let is_link = text.contains("](");
    json!({ "text": if is_link { text.replace('[', "\\[").replace(']', "\\]") } else { text.into() } })
}

fn location(place: &Place) -> Value {
    let path = Path::new(&place.file.name);
    let mut physical = json!({ "artifactLocation": { "uri": uri::from_path(path) } });
    if !place.is_whole_file() {
        let ((line, column), (end_line, end_column)) = (place.start(), place.end());
        physical["region"] = json!({
            "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column,
        });
    }
    json!({ "physicalLocation": physical })
}

fn labelled(place: &Place, label: &str) -> Value {
    let mut location = location(place);
    location["message"] = message(label);
    location
}

fn finding(result: &Checked, notice: &Notice, rule_index: Option<usize>) -> Value {
    let inputs: Vec<_> = notice.inputs.iter().map(ToString::to_string).collect();
    let inputs = (!inputs.is_empty()).then(|| format!("inputs: {}", inputs.join(", ")));
    let lines = [&notice.message].into_iter().chain(&notice.notes).chain(&inputs);
    let mut object = json!({
        "ruleId": notice.kind.map(Kind::name),
        "ruleIndex": rule_index,
        "level": notice.severity(),
        "message": message(&lines.map(String::as_str).collect::<Vec<_>>().join("\n")),
        "properties": { "result": result.name, "confirmed": notice.confirmed },
    });
    let related = notice.related.iter().enumerate().map(|(id, (place, what))| {
        let mut location = labelled(place, what);
        location["id"] = (id + 1).into();
        location
    });
    add(&mut object, "relatedLocations", Value::from_iter(related));
    if let Some(place) = &notice.place {
        object["locations"] = json!([location(place)]);
        object["codeFlows"] =
            json!([{ "threadFlows": [{ "locations": flow(result, notice, place) }] }]);
    }
    object
}

/// From the start of the result, down the calls and past the related places, to the fault.
fn flow(result: &Checked, notice: &Notice, fault: &Place) -> Vec<Value> {
    let mut steps = Vec::new();
    let mut step = |place: &Place, depth: usize, label: &str| {
        steps.push(json!({ "location": labelled(place, label), "nestingLevel": depth }));
    };
    result.place.iter().for_each(|place| step(place, 0, &format!("`{}` starts", result.name)));
    let mut depth = 0;
    for [(callee, _), (caller, place)] in notice.calls.array_windows().rev() {
        if let Some(place) = place {
            step(place, depth, &format!("`{caller}` calls `{callee}`"));
            depth += 1;
        }
    }
    notice.related.iter().for_each(|(place, what)| step(place, depth, what));
    step(fault, depth, &notice.message);
    steps
}
