//! `--format json`. Scripts rely on every name here, so names are only ever added.

use serde_json::{Value, json};

use super::{Checked, Notice, Place, Report};
use crate::terminal::visible;

const VERSION: u32 = 1;

/// The value as text, with an escape for every character that a terminal would act on.
pub fn text(value: &impl serde::Serialize) -> String {
    let mut text = String::new();
    for character in (serde_json::to_string_pretty(value).unwrap_or_default() + "\n").chars() {
        match character {
            _ if character == '\n' || visible(character) == character => text.push(character),
            _ => text += &format!("\\u{:04x}", u32::from(character)),
        }
    }
    text
}

/// Adds a field unless it has nothing to say.
pub fn add(object: &mut Value, name: &str, value: impl Into<Value>) {
    let value = value.into();
    if !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty()) {
        object[name] = value;
    }
}

fn placed<'a>(mut object: Value, place: impl Into<Option<&'a Place>>) -> Value {
    let place = place.into();
    let start = place.map(Place::start);
    object["file"] = json!(place.map(|place| &place.file.name));
    object["line"] = json!(start.map(|(line, _)| line));
    object["column"] = json!(start.map(|(_, column)| column));
    object
}

pub fn report(report: &Report) -> Value {
    let mut object = json!({
        "version": VERSION,
        "results": Value::from_iter(report.results.iter().map(result)),
        "errors": Value::from_iter(report.errors.iter().map(notice)),
    });
    add(&mut object, "remarks", report.remarks.clone());
    add(&mut object, "stats", report.statistics.as_ref().map(|statistics| statistics.json()));
    object
}

fn result(result: &Checked) -> Value {
    let mut object = placed(json!({ "name": result.name }), &result.place);
    object["verdict"] = result.verdict.name().into();
    object["paths"] = result.paths.into();
    let coverage = result.coverage.map(|it| json!({ "reached": it.reached, "lines": it.lines }));
    add(&mut object, "coverage", coverage);
    add(&mut object, "tests", result.tests.clone());
    object["findings"] = result.notices.iter().map(notice).collect();
    let trusted =
        result.trusted.iter().map(|(place, what)| placed(json!({ "message": what }), place));
    add(&mut object, "trusted", Value::from_iter(trusted));
    let assumptions =
        result.assumptions.iter().map(|(place, what)| placed(json!({ "message": what }), place));
    object["assumptions"] = assumptions.collect();
    let allowed =
        result.allowed.iter().map(|(kind, count)| json!({ "kind": kind.name(), "count": count }));
    add(&mut object, "allowed", Value::from_iter(allowed));
    add(
        &mut object,
        "bounded",
        Value::from_iter(result.bounded.iter().map(|it| placed(json!({}), it))),
    );
    let unreached = result.unreached.iter();
    let unreached = unreached
        .map(|it| placed(json!({ "reason": it.why, "last_line": it.last_line }), &it.start));
    add(&mut object, "unreached", Value::from_iter(unreached));
    let specs = result.specs.iter().map(|spec| {
        let fault = spec.fault.map(|kind| kind.name());
        json!({ "requires": spec.requires, "ensures": spec.ensures, "fault": fault })
    });
    add(&mut object, "specs", Value::from_iter(specs));
    object
}

fn notice(notice: &Notice) -> Value {
    let mut object = json!({});
    if let Some(kind) = notice.kind {
        object = json!({ "kind": kind.name(), "severity": notice.severity() });
    }
    add(&mut object, "fault", notice.fault.map(|kind| kind.name()));
    object["message"] = notice.message.as_str().into();
    let mut object = placed(object, &notice.place);
    if notice.kind.is_some() {
        let inputs = notice.inputs.iter().map(|input| {
            let mut object = json!({ "name": input.name, "value": input.value });
            add(&mut object, "reading", input.reading.clone());
            object
        });
        object["inputs"] = inputs.collect();
        object["confirmed"] = notice.confirmed.into();
    }
    let related =
        notice.related.iter().map(|(place, what)| placed(json!({ "message": what }), place));
    add(&mut object, "related", Value::from_iter(related));
    let calls = notice.calls.iter().map(|(name, place)| placed(json!({ "function": name }), place));
    add(&mut object, "calls", Value::from_iter(calls));
    add(&mut object, "notes", notice.notes.clone());
    add(&mut object, "help", notice.help.clone());
    for (name, heap) in [("heap_before", &notice.heap_before), ("heap_after", &notice.heap_after)] {
        if let Some(heap) = heap {
            object[name] = json!(heap);
        }
    }
    add(&mut object, "reproducer", notice.reproducer.clone());
    object
}
