//! `--format sarif`: SARIF 2.1.0, for code scanning services and editors.
//!
//! A report is one run. Each kind that occurs is a rule, and each finding a result with a code flow.
//! Errors in the input and the summary are notifications of the invocation.

use std::collections::BTreeSet;
use std::path::Path;

use gillie_gil::Kind;
use serde::Serialize;
use serde_json::Value;
use serde_sarif::sarif::{
    self, ArtifactLocation, CodeFlow, Invocation, Location, Message, MultiformatMessageString,
    Notification, PhysicalLocation, PropertyBag, Region, ReportingConfiguration,
    ReportingDescriptor, ResultColumnKind, ResultLevel, Run, Sarif, ThreadFlow, ThreadFlowLocation,
    Tool, ToolComponent, Version,
};

use super::{Checked, Notice, Place, Report, summary};
use crate::{kinds, uri};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

#[derive(Serialize)]
struct RunProperties<'a> {
    verdicts: Vec<Verdict<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Value>,
}

#[derive(Serialize)]
struct Verdict<'a> {
    name: &'a str,
    file: Option<&'a str>,
    verdict: &'a str,
}

#[derive(Serialize)]
struct FindingProperties<'a> {
    result: &'a str,
    confirmed: bool,
}

pub fn log(report: &Report) -> Sarif {
    let kinds: BTreeSet<Kind> = report.findings().filter_map(|(_, notice)| notice.kind).collect();
    let results = report.findings().map(|(result, notice)| {
        finding(result, notice, kinds.iter().position(|kind| Some(*kind) == notice.kind))
    });
    let verdicts = report.results.iter().map(|result| Verdict {
        name: &result.name,
        file: result.place.as_ref().map(|place| place.file.name.as_str()),
        verdict: result.verdict.name(),
    });
    let stats = report.statistics.as_ref().map(|statistics| statistics.json());
    let driver = ToolComponent::builder()
        .name("gillie")
        .version(env!("CARGO_PKG_VERSION"))
        .rules(kinds.iter().copied().map(rule).collect::<Vec<_>>());
    let run = Run::builder()
        .tool(Tool::builder().driver(driver.build()).build())
        .invocations([invocation(report)])
        .column_kind(ResultColumnKind::UnicodeCodePoints.to_string())
        .results(results.collect::<Vec<_>>())
        .properties(properties(RunProperties { verdicts: verdicts.collect(), stats }));
    Sarif::builder().schema(SCHEMA).version(Version::V2_1_0.to_string()).runs([run.build()]).build()
}

fn properties(fields: impl Serialize) -> PropertyBag {
    let fields = serde_json::to_value(fields).and_then(serde_json::from_value);
    PropertyBag { tags: None, additional_properties: fields.unwrap_or_default() }
}

fn invocation(report: &Report) -> Invocation {
    let notification = |level: ResultLevel, text: &str| {
        Notification::builder().level(level.to_string()).message(message(text)).build()
    };
    let errors = report.errors.iter().map(|error| Notification {
        locations: error.place.as_ref().map(|place| vec![location(place)]),
        ..notification(ResultLevel::Error, &error.message)
    });
    let notes =
        summary::lines(report).into_iter().map(|line| notification(ResultLevel::Note, &line));
    Invocation::builder()
        .execution_successful(report.errors.is_empty())
        .tool_execution_notifications(errors.chain(notes).collect::<Vec<_>>())
        .build()
}

fn level(is_error: bool) -> ResultLevel {
    if is_error { ResultLevel::Error } else { ResultLevel::Warning }
}

fn rule(kind: Kind) -> ReportingDescriptor {
    let headline = || MultiformatMessageString::builder().text(kinds::headline(kind)).build();
    let help = MultiformatMessageString::builder()
        .text(kinds::explanation(kind))
        .markdown(kinds::section(kind));
    let level = level(!kind.is_warning() && !kind.is_gap()).to_string();
    ReportingDescriptor::builder()
        .id(kind.name())
        .short_description(headline())
        .full_description(headline())
        .help(help.build())
        .default_configuration(ReportingConfiguration::builder().level(level).build())
        .build()
}

/// In SARIF, square brackets around text and before parentheses make a link.
fn message(text: &str) -> Message {
    let is_link = text.contains("](");
    let text = if is_link { text.replace('[', "\\[").replace(']', "\\]") } else { text.into() };
    Message::builder().text(text).build()
}

fn location(place: &Place) -> Location {
    let file = ArtifactLocation::builder().uri(uri::from_path(Path::new(&place.file.name)));
    let mut physical = PhysicalLocation::builder().artifact_location(file.build()).build();
    physical.region = (!place.is_whole_file()).then(|| {
        let ((line, column), (end_line, end_column)) = (place.start(), place.end());
        let start = Region::builder().start_line(line as i64).start_column(column as i64);
        start.end_line(end_line as i64).end_column(end_column as i64).build()
    });
    Location::builder().physical_location(physical).build()
}

fn labelled(place: &Place, label: &str) -> Location {
    Location { message: Some(message(label)), ..location(place) }
}

fn finding(result: &Checked, notice: &Notice, rule_index: Option<usize>) -> sarif::Result {
    let inputs: Vec<_> = notice.inputs.iter().map(ToString::to_string).collect();
    let inputs = (!inputs.is_empty()).then(|| format!("inputs: {}", inputs.join(", ")));
    let lines = [&notice.message].into_iter().chain(&notice.notes).chain(&inputs);
    let related = notice.related.iter().zip(1..);
    let related =
        related.map(|((place, what), id)| Location { id: Some(id), ..labelled(place, what) });
    let flows = notice.place.as_ref().map(|place| {
        let thread = ThreadFlow::builder().locations(flow(result, notice, place)).build();
        vec![CodeFlow::builder().thread_flows([thread]).build()]
    });
    let bare = sarif::Result::builder()
        .level(level(notice.is_error))
        .message(message(&lines.map(String::as_str).collect::<Vec<_>>().join("\n")))
        .properties(properties(FindingProperties {
            result: &result.name,
            confirmed: notice.confirmed,
        }));
    sarif::Result {
        rule_id: notice.kind.map(|kind| kind.name().into()),
        rule_index: rule_index.map(|index| index as i64),
        related_locations: (!notice.related.is_empty()).then(|| related.collect()),
        locations: notice.place.as_ref().map(|place| vec![location(place)]),
        code_flows: flows,
        ..bare.build()
    }
}

/// From the start of the result, down the calls and past the related places, to the fault.
fn flow(result: &Checked, notice: &Notice, fault: &Place) -> Vec<ThreadFlowLocation> {
    let mut steps = Vec::new();
    let mut step = |place: &Place, depth: i64, label: &str| {
        let step = ThreadFlowLocation::builder().location(labelled(place, label));
        steps.push(step.nesting_level(depth).build());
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
