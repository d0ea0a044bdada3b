//! What a source language gives gillie.
//!
//! The command line knows a language only as a [`Frontend`]. It sorts the user's files by their
//! extensions, and asks each language for a [`Builder`], which turns that language's files into GIL
//! programs. Findings come back as GIL expressions, which the language prints in its own syntax.
//! A language whose every file is a program needs no builder of its own: see [`file_by_file`].

pub mod annotation;
mod build;
mod disk;
mod isolation;
pub mod reproducer;
pub mod text;

use gillie_gil::{Assertion, Diagnostic, Expr, Span, Value};

pub use build::{
    Annotations, BuildFlags, Builder, Built, InputFile, Job, Linked, ScanFlags, SourceText,
    about_file, file_by_file,
};
pub use disk::{Disk, Unreadable};
pub use isolation::{Bug, isolated};

/// A source language.
pub trait Frontend: Sync {
    /// The extensions of its files, in lower case and without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Gets ready to compile. It fails if the job's flags make no sense.
    fn builder<'a>(&self, job: Job<'a>) -> Result<Box<dyn Builder + 'a>, Diagnostic>;

    fn show_expr(&self, expr: &Expr) -> String;

    fn show_assertion(&self, assertion: &Assertion) -> String {
        assertion.to_string()
    }

    fn show_value(&self, value: &Value) -> String {
        self.show_expr(&Expr::literal(value.clone(), Span::NONE))
    }

    /// Whether a folder stands for a file of this lower-case name in it. A header is left out.
    fn is_found_in_folders(&self, _name: &str) -> bool {
        true
    }

    /// What a message calls the code that it bundles with every program.
    fn library_name(&self) -> &'static str {
        "the library"
    }

    /// Whether one function can be part of several programs.
    fn shares_code(&self) -> bool {
        false
    }

    /// A sentence on what the language leaves undefined and a proof lets pass.
    fn unchecked_by_proofs(&self) -> Option<&'static str> {
        None
    }
}
