//! A C preprocessor that keeps spans.

pub mod literal;
mod symbol;
mod token;

use std::path::{Path, PathBuf};

use gillie_gil::{Diagnostic, Sources, Span};

pub use symbol::Symbol;
pub use token::{Annotation, Punctuator, Token, TokenKind};

/// The user's files and the system's.
pub trait Files: Sync {
    /// The decoded text, why it cannot be had, or `None` if there is no such file.
    fn read(&self, path: &Path) -> Option<Result<String, String>>;

    /// A path that is the same for every spelling of one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// The text of a file that ships inside gillie. Headers are below `include/`.
pub type Bundle = fn(path: &str) -> Option<&'static str>;

/// The flags of a C compiler that change what a file means.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub include_dirs: Vec<PathBuf>,
    pub macros: Vec<MacroFlag>,
    pub wrapv: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MacroFlag {
    /// What follows `-D`.
    Define(String),
    Undefine(String),
}

/// One translation unit.
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub macros: Macros,
    /// The empty span at the end of the main file.
    pub end: Span,
}

/// Every definition that a macro had in a translation unit.
pub struct Macros;

impl Macros {
    /// What an object-like macro expands to at an annotation, or else at the end of the unit.
    pub fn expand(&self, _name: &str, _at: Option<Annotation>) -> Option<Vec<TokenKind>> {
        None
    }
}

/// Preprocesses any number of files, from any number of threads, and lexes each file once.
pub struct Preprocessor<'a>(&'a Sources);

impl<'a> Preprocessor<'a> {
    pub fn new(sources: &'a Sources, _files: &'a dyn Files, _bundle: Bundle) -> Self {
        Preprocessor(sources)
    }

    /// Preprocesses a file of the user's.
    pub fn file(&self, _path: &Path, _flags: &Flags) -> Result<Preprocessed, Diagnostic> {
        self.bundled("")
    }

    /// Preprocesses a file of the bundle, which no flag affects.
    pub fn bundled(&self, path: &str) -> Result<Preprocessed, Diagnostic> {
        let file = self.0.add_bundled(path, "");
        Err(Diagnostic::new(Span::new(file, 0, 0), "the preprocessor is not written yet"))
    }
}
