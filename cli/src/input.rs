//! From the paths that the user names to well-formed programs.

mod compiler_flags;
mod database;
mod discover;
mod disk;
mod flags;
mod programs;

use std::path::Path;

use gillie_gil::{Diagnostic, FileId, Sources, Span};

pub use compiler_flags::CompilerFlags;
pub use database::project_flags;
pub use discover::{InputFile, REPRODUCER_SUFFIX, discover};
pub use disk::Disk;
pub use programs::{Annotations, Compiled, compile};

/// An error about a whole file.
pub fn about_file(sources: &Sources, path: &Path, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Span::new(sources.add(path.to_string_lossy(), ""), 0, 0), message)
}

/// Gives each error that has no place the file that it is about.
pub fn placed_in(sources: &Sources, path: &Path, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    for error in errors.iter_mut().filter(|error| error.span.file == FileId::NONE) {
        error.span = about_file(sources, path, "").span;
    }
    errors
}
