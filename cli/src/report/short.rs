//! `--format short`: one line for each finding, as compilers print them.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config, DisplayStyle};
use gillie_gil::SourceFile;

use super::{Notice, Report, summary};
use crate::terminal::{Style, safe_line};

const MOST_INPUTS: usize = 16;

pub fn render(report: &Report, style: Style) -> String {
    let notices = report.errors.iter().chain(report.findings().map(|(_, notice)| notice));
    let mut text: String = notices.map(|notice| line(notice, style)).collect();
    if report.analysis.is_some() {
        text.extend(summary::inferred(report));
        text += &summary::render(report);
    }
    text
}

fn line(notice: &Notice, style: Style) -> String {
    let mut inputs: Vec<_> =
        notice.inputs.iter().take(MOST_INPUTS).map(ToString::to_string).collect();
    inputs.extend((notice.inputs.len() > MOST_INPUTS).then(|| "…".into()));
    let inputs = (!inputs.is_empty()).then(|| format!("inputs: {}", inputs.join(", ")));
    let parts: Vec<_> =
        [Some(notice.message.clone()), notice.help.clone(), inputs].into_iter().flatten().collect();

    let mut diagnostic = if notice.is_error { Diagnostic::error() } else { Diagnostic::warning() };
    diagnostic.message = safe_line(&parts.join("; "));
    diagnostic.code = notice.kind.map(|kind| kind.to_string());
    diagnostic.labels.extend(notice.place.iter().map(|it| Label::primary((), it.range.clone())));
    let file = OneFile(notice.place.as_ref().map(|place| &*place.file));
    let config = Config { display_style: DisplayStyle::Short, ..Config::default() };
    let mut out = if style == Style::Coloured { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut out, &config, &file, &diagnostic) {
        Ok(()) => String::from_utf8_lossy(out.as_slice()).into_owned(),
        Err(_) => format!("{}: {}\n", notice.severity(), diagnostic.message),
    }
}

/// Lends codespan the file's table of lines, so that it builds none of its own.
struct OneFile<'a>(Option<&'a SourceFile>);

impl<'a> OneFile<'a> {
    fn get(&self) -> Result<&'a SourceFile, Error> {
        self.0.ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for OneFile<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&self, (): ()) -> Result<String, Error> {
        Ok(safe_line(&self.get()?.name))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.get()?.text)
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.get()?.line(offset as u32) - 1)
    }

    fn column_number(&self, (): (), _: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.get()?.line_and_column(offset as u32).1)
    }

    fn line_range(&self, (): (), line: usize) -> Result<std::ops::Range<usize>, Error> {
        let file = self.get()?;
        let start = |line| file.line_starts().get(line).copied().unwrap_or(file.text.len());
        Ok(start(line)..start(line + 1))
    }
}
