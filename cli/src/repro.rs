//! `--repro`: for each confirmed finding, a file that shows it again.

mod native;

use std::collections::HashMap;
use std::path::Path;

use gillie_engine::{Analysis, Finding, InputOrigin, Options, Outcome};
use gillie_gil::{Kind, Sources, Value};

use crate::input::{Compiled, REPRODUCER_SUFFIX};
use crate::language::Language;
use crate::output::Writer;
use crate::report::{self, Notice};
use crate::terminal::{safe_line, shell_word};

pub struct Reproducers<'a> {
    folder: &'a Path,
    writer: &'a Writer,
    analysis: Analysis,
    options: &'a Options,
    sources: &'a Sources,
    /// How often each name has been given out.
    names: HashMap<String, usize>,
}

/// One finding, with all that it takes to meet it again.
struct Case<'a> {
    compiled: &'a Compiled,
    finding: &'a Finding,
    /// The function to start in, unless it is `main`.
    entry: Option<&'a str>,
    /// One line that says what was found, and where.
    title: String,
}

impl<'a> Reproducers<'a> {
    pub fn new(
        folder: &'a Path,
        writer: &'a Writer,
        analysis: Analysis,
        options: &'a Options,
        sources: &'a Sources,
    ) -> Self {
        Reproducers { folder, writer, analysis, options, sources, names: HashMap::new() }
    }

    /// The path of the file written, if the finding is confirmed.
    pub fn write(
        &mut self,
        compiled: &Compiled,
        outcome: &Outcome,
        finding: &Finding,
        notice: &Notice,
    ) -> Result<Option<String>, String> {
        if !finding.confirmed {
            return Ok(None);
        }
        let function = outcome.name.in_source();
        let place = notice.place.as_ref().map_or(String::new(), |place| format!(" at {place}"));
        let title = safe_line(&format!("{}{place}: {}", finding.kind, notice.message));
        let case =
            Case { compiled, finding, entry: (function != "main").then_some(function), title };
        let name = self.fresh_name(compiled.path(), function, finding.kind);
        let file = |suffix: &str| self.folder.join(format!("{name}{suffix}"));

        let (path, text) = if !self.needs_only_inputs(finding) {
            (
                file(".txt"),
                format!(
                    "{}\n\nCall `{function}` as follows.\n{}",
                    case.title,
                    report::details(notice)
                ),
            )
        } else if compiled.language() == Language::C {
            let (path, headers) = (file(REPRODUCER_SUFFIX), self.folder.join("include"));
            for (header, text) in native::headers() {
                let header = headers.join(header);
                self.writer.check_folder(header.parent().unwrap_or(&headers))?;
                self.writer.write_unless_different(&header, &text)?;
            }
            let files = native::Files { source: &path, binary: &file(".out"), headers: &headers };
            let text = native::source(&case, &files, &self.run_command(&case), self.sources);
            (path, text)
        } else {
            (file(".sh"), format!("# {}\n{}\n", case.title, self.run_command(&case)))
        };
        self.writer.write(&path, &text)?;
        Ok(Some(path.to_string_lossy().into_owned()))
    }

    /// Whether a run from the entry point meets the fault, with no heap built for it and no
    /// specification checked.
    fn needs_only_inputs(&self, finding: &Finding) -> bool {
        let is_plain = |input: &gillie_engine::Input| {
            input.origin == InputOrigin::Parameter && matches!(input.value, Value::Int(_))
        };
        match self.analysis {
            Analysis::Test => true,
            Analysis::Scan => {
                finding.inputs.iter().all(is_plain) && finding.heap_before.iter().all(Vec::is_empty)
            }
            Analysis::Verify => false,
        }
    }

    fn fresh_name(&mut self, file: &Path, function: &str, kind: Kind) -> String {
        let tame = |text: &str| -> String {
            text.chars()
                .take(60)
                .map(|it| if it.is_ascii_alphanumeric() { it } else { '_' })
                .collect()
        };
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let name = format!("{}-{}-{kind}", tame(&stem), tame(function));
        let uses = self.names.entry(name.to_lowercase()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}-{uses}") }
    }

    fn run_command(&self, case: &Case) -> String {
        let mut words = vec!["gillie".to_owned(), "run".to_owned()];
        if case.compiled.language() == Language::C {
            words.extend_from_slice(&case.compiled.files[0].flags.repeated);
        }
        words.extend(source_words(case.compiled));
        words.extend(case.entry.into_iter().flat_map(|entry| ["--entry".into(), entry.into()]));
        words.extend(self.options.malloc_may_fail.then(|| "--malloc-may-fail".into()));
        words.extend(self.options.deny.iter().flat_map(|kind| ["--deny".into(), kind.to_string()]));
        let values: Vec<_> =
            case.finding.inputs.iter().map(|input| input.value.to_string()).collect();
        if !values.is_empty() {
            words.extend(["--input".into(), values.join(",")]);
        }
        command_line(&words)
    }
}

fn source_words(compiled: &Compiled) -> impl Iterator<Item = String> {
    compiled.files.iter().map(|file| path_word(&file.path))
}

/// A path that no tool takes for a flag.
fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with(['-', '@']) { format!("./{text}") } else { text.into_owned() }
}

fn command_line(words: &[String]) -> String {
    words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
}
