//! What the user is told: plain text and places, which each format only lays out.

mod coverage;
mod describe;
mod drawing;
mod excerpt;
mod html;
mod json;
mod pretty;
mod sarif;
mod short;
mod statistics;
mod summary;

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use gillie_engine::{Analysis, Verdict};
use gillie_gil::{Diagnostic, Kind, SourceFile, Sources, Span};

pub use coverage::{Coverage, shares};
pub use describe::Describer;
pub use html::html;
pub use pretty::details;
pub use statistics::Statistics;

use crate::arguments::Format;
use crate::terminal::{Style, safe_line};

#[derive(Default)]
pub struct Report {
    /// `None` for the commands that give no verdicts.
    pub analysis: Option<Analysis>,
    pub results: Vec<Checked>,
    /// What made input unreadable.
    pub errors: Vec<Notice>,
    pub remarks: Vec<String>,
    pub statistics: Option<Statistics>,
    pub is_interrupted: bool,
}

/// The result for one entry point, function or lemma.
#[derive(Clone)]
pub struct Checked {
    pub name: String,
    pub place: Option<Place>,
    pub verdict: Verdict,
    pub paths: u64,
    pub notices: Vec<Notice>,
    pub trusted: Vec<(Option<Place>, String)>,
    pub assumptions: Vec<(Option<Place>, String)>,
    pub allowed: Vec<(Kind, u64)>,
    pub bounded: Vec<Place>,
    pub unreached: Vec<UnreachedLines>,
    pub specs: Vec<Spec>,
    pub coverage: Option<coverage::Share>,
    /// The files that `--tests` wrote.
    pub tests: Vec<String>,
}

impl Checked {
    /// A result with nothing to tell but its verdict.
    pub fn bare(name: String, place: Option<Place>, verdict: Verdict) -> Checked {
        let (notices, trusted, assumptions, allowed, bounded, unreached, specs) =
            Default::default();
        Checked {
            name,
            place,
            verdict,
            paths: 0,
            notices,
            trusted,
            assumptions,
            allowed,
            bounded,
            unreached,
            specs,
            coverage: None,
            tests: Vec::new(),
        }
    }
}

/// Lines of a function that no path of a scan reached.
#[derive(Clone)]
pub struct UnreachedLines {
    pub start: Place,
    pub last_line: usize,
    pub why: String,
}

impl std::fmt::Display for UnreachedLines {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.start.line() {
            first if first == self.last_line => write!(out, "{first}"),
            first => write!(out, "{first}-{}", self.last_line),
        }
    }
}

/// One inferred case of a function.
#[derive(Clone)]
pub struct Spec {
    pub requires: String,
    pub ensures: String,
    pub fault: Option<Kind>,
}

/// A finding, or with no kind an error in the input.
#[derive(Clone, Default)]
pub struct Notice {
    pub kind: Option<Kind>,
    /// For a `suspect`, the kind of its fault.
    pub fault: Option<Kind>,
    pub is_error: bool,
    pub message: String,
    pub place: Option<Place>,
    pub related: Vec<(Place, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Innermost first. A function of the bundled library has no place.
    pub calls: Vec<(String, Option<Place>)>,
    /// What the language calls that library.
    pub library: &'static str,
    pub inputs: Vec<ShownInput>,
    pub confirmed: bool,
    pub heap_before: Option<Vec<Block>>,
    pub heap_after: Option<Vec<Block>>,
    pub trace: Vec<TraceStep>,
    /// The file that `--repro` wrote.
    pub reproducer: Option<String>,
}

#[derive(Clone)]
pub struct ShownInput {
    pub name: String,
    /// As `gillie run` takes it, after `--input` or `--given`.
    pub value: String,
    /// The float or character that the value stands for.
    pub reading: Option<String>,
}

/// The state before one command.
#[derive(Clone)]
pub struct TraceStep {
    pub function: String,
    pub place: Place,
    pub variables: Vec<(String, String)>,
    pub path_condition: Vec<String>,
    pub held: String,
    pub heap: Vec<Block>,
}

#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Block {
    pub name: String,
    pub title: String,
    pub slots: Vec<Slot>,
}

#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Slot {
    pub key: String,
    pub value: String,
    /// The index of the block that the value points into.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<usize>,
}

/// A range of whole characters in a file.
#[derive(Clone)]
pub struct Place {
    pub file: Arc<SourceFile>,
    pub range: Range<usize>,
}

impl Place {
    pub fn of(span: Span, sources: &Sources) -> Option<Place> {
        let file = sources.get(span.file)?;
        let start = file.text.floor_char_boundary(span.start as usize);
        let end = file.text.ceil_char_boundary(span.end as usize).max(start);
        Some(Place { file, range: start..end })
    }

    pub fn line(&self) -> usize {
        self.file.line(self.range.start as u32)
    }

    /// The line and column, from 1.
    pub fn start(&self) -> (usize, usize) {
        self.file.line_and_column(self.range.start as u32)
    }

    pub fn end(&self) -> (usize, usize) {
        self.file.line_and_column(self.range.end as u32)
    }

    pub fn overlaps(&self, other: &Place) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
            && self.range.start <= other.range.end
            && other.range.start <= self.range.end
    }

    /// Whether it stands for a file that has no text to show.
    pub fn is_whole_file(&self) -> bool {
        self.file.text.is_empty()
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (line, column) = self.start();
        write!(out, "{}:{line}:{column}", safe_line(&self.file.name))
    }
}

impl Notice {
    pub fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }
}

impl std::fmt::Display for ShownInput {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} = {}", self.name, self.value)?;
        self.reading.iter().try_for_each(|reading| write!(out, " ({reading})"))
    }
}

impl Report {
    /// Each error once, though every program that shares a file or a header meets it.
    pub fn of_errors(errors: &[Diagnostic], sources: &Sources) -> Report {
        let mut seen = HashSet::new();
        let notices = errors.iter().map(|error| describe::error(error, sources)).filter(|notice| {
            seen.insert((notice.place.as_ref().map(Place::to_string), notice.message.clone()))
        });
        Report { errors: notices.collect(), ..Report::default() }
    }

    pub fn of_run(result: Checked) -> Report {
        Report { results: vec![result], ..Report::default() }
    }

    pub fn interrupted(&mut self) {
        self.is_interrupted = true;
        self.remarks.push("Interrupted: this is what was known by then.".into());
    }

    pub fn exit_status(&self) -> u8 {
        match () {
            () if !self.errors.is_empty() => crate::BAD_INPUT,
            () if self.count(Verdict::Failed) > 0 => 1,
            () if self.count(Verdict::Inconclusive) > 0 => 3,
            () if self.is_interrupted && self.results.is_empty() => 3,
            () => 0,
        }
    }

    fn count(&self, verdict: Verdict) -> usize {
        self.results.iter().filter(|result| result.verdict == verdict).count()
    }

    /// Every finding, with its result.
    pub fn findings(&self) -> impl Iterator<Item = (&Checked, &Notice)> {
        self.results.iter().flat_map(|result| result.notices.iter().map(move |it| (result, it)))
    }

    pub fn render(&self, format: Format, style: Style) -> String {
        match format {
            Format::Pretty => pretty::render(self, style),
            Format::Short => short::render(self, style),
            Format::Json => json::text(&json::report(self)),
            Format::Sarif => json::text(&sarif::log(self)),
        }
    }
}

/// The command that runs an analysis.
pub fn command_name(analysis: Analysis) -> &'static str {
    match analysis {
        Analysis::Verify => "verify",
        Analysis::Test => "test",
        Analysis::Scan => "scan",
    }
}
