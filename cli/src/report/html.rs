//! `--html`: one page that holds its data, style and script. The script shows data only as text.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use gillie_gil::SourceFile;
use serde_json::{Value, json};

use super::{Coverage, Notice, Place, Report, TraceStep, command_name, summary};

const PAGE: &str = include_str!("html/page.html");
const STYLE: &str = include_str!("html/page.css");
const SCRIPTS: [&str; 2] = [include_str!("html/heap.js"), include_str!("html/page.js")];

pub fn html(report: &Report, coverage: &Coverage) -> String {
    let mut files = Files::default();
    coverage.0.values().for_each(|covered| _ = files.index(&covered.file));
    let results = report.results.iter().map(|result| {
        json!({
            "name": result.name,
            "verdict": result.verdict.name(),
            "paths": result.paths,
            "place": files.place(&result.place),
            "findings": Value::from_iter(result.notices.iter().map(|it| files.notice(it))),
        })
    });
    let results = Value::from_iter(results);
    let errors = Value::from_iter(report.errors.iter().map(|error| files.notice(error)));
    let files = files.in_order.iter().map(|file| {
        let lines = |wanted: bool| -> BTreeSet<usize> {
            let lines = coverage.0.get(&file.name).into_iter().flat_map(|covered| &covered.lines);
            lines.filter(|(_, is_reached)| **is_reached == wanted).map(|(line, _)| *line).collect()
        };
        json!({ "name": file.name, "text": *file.text, "reached": lines(true), "missed": lines(false) })
    });
    let data = json!({
        "command": report.analysis.map(command_name),
        "summary": summary::lines(report),
        "results": results,
        "errors": errors,
        "files": Value::from_iter(files),
    });
    // With no `<`, nothing in the data can end its element or start a comment.
    let data = data.to_string().replace('<', "\\u003c");
    PAGE.replace("/*STYLE*/", STYLE)
        .replace("/*SCRIPT*/", &SCRIPTS.concat())
        .replace("/*DATA*/", &data)
}

/// Numbers the files that the page refers to.
#[derive(Default)]
struct Files {
    in_order: Vec<Arc<SourceFile>>,
    indices: HashMap<String, usize>,
}

impl Files {
    fn index(&mut self, file: &Arc<SourceFile>) -> usize {
        let index = *self.indices.entry(file.name.clone()).or_insert(self.in_order.len());
        match self.in_order.get_mut(index) {
            // A place that stands for a whole file brings no text.
            Some(known) if known.text.is_empty() => *known = file.clone(),
            Some(_) => {}
            None => self.in_order.push(file.clone()),
        }
        index
    }

    fn place<'a>(&mut self, place: impl Into<Option<&'a Place>>) -> Value {
        let Some(place) = place.into() else { return Value::Null };
        json!({ "file": self.index(&place.file), "start": place.start(), "end": place.end() })
    }

    fn notice(&mut self, notice: &Notice) -> Value {
        let mut labelled = |label: &str, place: Option<&Place>| json!([label, self.place(place)]);
        let related =
            Value::from_iter(notice.related.iter().map(|(at, what)| labelled(what, Some(at))));
        let calls =
            Value::from_iter(notice.calls.iter().map(|(name, at)| labelled(name, at.as_ref())));
        json!({
            "kind": notice.kind.map(|kind| kind.name()),
            "severity": notice.severity(),
            "message": notice.message,
            "place": self.place(&notice.place),
            "confirmed": notice.confirmed,
            "related": related,
            "calls": calls,
            "notes": Value::from_iter(notice.notes.iter().chain(&notice.help).cloned()),
            "inputs": Value::from_iter(notice.inputs.iter().map(ToString::to_string)),
            "before": notice.heap_before,
            "after": notice.heap_after,
            "steps": Value::from_iter(notice.trace.iter().map(|step| self.step(step))),
        })
    }

    fn step(&mut self, step: &TraceStep) -> Value {
        json!({
            "function": step.function,
            "place": self.place(&step.place),
            "variables": step.variables,
            "condition": step.path_condition,
            "held": step.held,
            "heap": step.heap,
        })
    }
}
