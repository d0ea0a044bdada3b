//! Tests of the C compiler that need no engine.

mod errors;
mod limits;
mod linking;
mod lowering;
mod mutants;

use std::path::{Path, PathBuf};

use gillie_c::{Compiler, Files, Flags};
use gillie_gil::{Diagnostic, Program, Sources};

/// Files by their names. Those that end in `.c` make the program.
struct Folder<'f>(&'f [(&'f str, &'f str)]);

impl Files for Folder<'_> {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        self.0.iter().find(|file| Path::new(file.0) == path).map(|file| Ok(file.1.into()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

/// The linked and well-formed program, or its errors, one a line.
fn build(files: &[(&str, &str)]) -> Result<Program, String> {
    let (sources, folder) = (Sources::default(), Folder(files));
    let compiler = Compiler::new(&sources, &folder);
    let paths = files.iter().map(|file| file.0).filter(|path| path.ends_with(".c"));
    let units: Result<Vec<_>, _> =
        paths.map(|path| compiler.compile(path.as_ref(), &Flags::default())).collect();
    let program = units.and_then(|units| compiler.link(&Vec::from_iter(&units)));
    let program = program
        .map_err(|errors| errors.iter().map(|error| show(error, &sources)).collect::<String>())?;
    assert_eq!(gillie_gil::check(&program), []);
    Ok(program)
}

fn show(error: &Diagnostic, sources: &Sources) -> String {
    let place = |span: gillie_gil::Span| {
        let file = sources.get(span.file).expect("an error has a place");
        let (line, column) = file.line_and_column(span.start);
        format!("{}:{line}:{column}", file.name)
    };
    let related = error.related.iter().map(|(span, what)| format!(" ({what}: {})", place(*span)));
    let help = error.help.iter().map(|help| format!("; {help}"));
    format!("{}: {}{}\n", place(error.span), error.message, related.chain(help).collect::<String>())
}

/// The files, and then their GIL without the bundled library.
fn beside_source(files: &[(&str, &str)]) -> String {
    let mut program = build(files).unwrap_or_else(|errors| panic!("{errors}"));
    let is_users = |name: &str| files.iter().any(|file| file.1.contains(name));
    program.procedures.retain(|it| {
        !it.library || (it.name.in_source() != it.name.as_str() && is_users(it.name.in_source()))
    });
    program.globals.retain(|it| {
        is_users(it.name.in_source())
            || files.iter().any(|file| {
                it.name.as_str().starts_with(&format!("%{}", file.0.replace(".c", "_")))
            })
    });
    let sources: String =
        files.iter().map(|(name, text)| format!("// {name}\n{}\n\n", text.trim())).collect();
    format!("{sources}// GIL\n{program}")
}
