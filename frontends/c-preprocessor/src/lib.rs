//! A C preprocessor that keeps spans.
//!
//! Files are lexed once, and kept in a `store` that translation units share. `reading` drives one unit.
//! It carries out each `directive`, and has `expand` replace macros by Prosser's algorithm, with a stack
//! of contexts in place of hide sets, as gcc does. All of them work on the state in `unit`.

mod annotation;
mod builtin;
mod condition;
mod definition;
mod directive;
mod expand;
mod include;
mod item;
mod lexer;
mod limits;
pub mod literal;
mod pragma;
mod reading;
mod settings;
mod store;
mod substitute;
mod symbol;
#[cfg(test)]
mod tests;
mod token;
mod unit;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use gillie_frontend::{Disk, Unreadable};
use gillie_gil::{Diagnostic, Sources, Span};
use rustc_hash::FxHashMap;

use definition::MacroTable;
use item::{Fallible, refuse};
use lexer::Rules;
use store::{LexedFile, Location, Store};
use unit::TranslationUnit;

pub use pragma::Weak;
pub use settings::{
    Construct, Dialect, Folder, ForcedInclude, Headers, STANDARD_FOLDERS, SearchPath, Settings,
    Standard, Target, Unfollowed,
};
pub use symbol::Symbol;
pub use token::{Annotation, Punctuator, Token, TokenKind};
pub use watch::Doubt;

/// The user's files and the system's.
pub trait Files: Sync {
    /// The decoded text, why it cannot be had, or `None` if there is no such file.
    fn read(&self, path: &Path) -> Option<Result<String, String>>;

    /// A path that is the same for every spelling of one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        match self.text(path) {
            Err(Unreadable::Missing) => None,
            text => Some(text.map_err(|why| why.to_string())),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk::identity(self, path)
    }
}

/// The text of a file that ships inside gillie. Headers are below `include/`.
pub type Bundle = fn(path: &str) -> Option<&'static str>;

/// The commonest flags of a C compiler. [`Settings`] can say what any others do.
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
    /// What follows `-include`: an absolute path, or one below an include folder.
    Include(String),
}

impl MacroFlag {
    /// The blank line after it keeps a last backslash from joining it to the next.
    fn directive(&self) -> String {
        let (MacroFlag::Define(text) | MacroFlag::Undefine(text) | MacroFlag::Include(text)) = self;
        let text = text.lines().next().unwrap_or_default();
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        match self {
            MacroFlag::Define(_) => format!("#define {name} {value}\n\n"),
            MacroFlag::Undefine(_) => format!("#undef {name}\n\n"),
            MacroFlag::Include(_) => format!("#include \"{text}\"\n\n"),
        }
    }
}

/// One translation unit.
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub macros: Macros,
    /// The empty span at the end of the main file.
    pub end: Span,
    pub doubts: Vec<Doubt>,
    pub weak: Vec<Weak>,
}

/// What the object-like macros that annotations name stood for there, by annotation number.
pub struct Macros {
    expansions: FxHashMap<(Symbol, u32), Vec<TokenKind>>,
    /// What gives their tokens a meaning.
    pub dialect: Dialect,
}

impl Macros {
    /// The full expansion of an object-like macro that an annotation names. With no annotation,
    /// of one that a string passed to `__builtin_annot` names.
    pub fn expand(&self, name: &str, at: Option<Annotation>) -> Option<Vec<TokenKind>> {
        let number = at.map_or(0, |annotation| annotation.number);
        self.expansions.get(&(Symbol::new(name), number)).cloned()
    }
}

/// Preprocesses any number of files, from any number of threads, and lexes each file once.
pub struct Preprocessor<'a> {
    store: Store<'a>,
    predefined: OnceLock<Fallible<MacroTable>>,
}

impl<'a> Preprocessor<'a> {
    pub fn new(sources: &'a Sources, files: &'a dyn Files, bundle: Bundle) -> Self {
        Preprocessor { store: Store::new(sources, files, bundle), predefined: OnceLock::new() }
    }

    /// Preprocesses a file of the user's.
    pub fn file(&self, path: &Path, flags: &Flags) -> Result<Preprocessed, Diagnostic> {
        self.file_with(path, &flags.into())
    }

    /// As [`Preprocessor::file`], with all that a command line can say.
    pub fn file_with(&self, path: &Path, settings: &Settings) -> Result<Preprocessed, Diagnostic> {
        self.preprocess(&Location::Disk(path.into()), settings).map_err(|error| *error)
    }

    /// Preprocesses a file of the bundle, which no flag affects.
    pub fn bundled(&self, path: &str) -> Result<Preprocessed, Diagnostic> {
        self.bundled_for(path, Target::X86_64)
    }

    /// As [`Preprocessor::bundled`], for any target.
    pub fn bundled_for(&self, path: &str, target: Target) -> Result<Preprocessed, Diagnostic> {
        let dialect = Dialect { target, ..Dialect::default() };
        self.preprocess(
            &Location::Bundle(path.into()),
            &Settings { dialect, ..Settings::default() },
        )
        .map_err(|error| *error)
    }

    fn preprocess(&self, place: &Location, settings: &Settings) -> Fallible<Preprocessed> {
        let rules = Rules::of(settings.dialect);
        let file = self.open(place, rules)?;
        let macros = self.predefined.get_or_init(|| {
            let (file, settings) = (self.open(&Location::Predefined, rules)?, &Settings::default());
            Ok(TranslationUnit::new(&self.store, settings, builtin::builtin_macros(), file)
                .run()?
                .1)
        });
        let mut unit = TranslationUnit::new(&self.store, settings, macros.clone()?, file);
        let mut directives = match settings.dialect.target {
            Target::X86_64 => String::new(),
            Target::I386 => include_str!("predefined_i386.h").to_owned(),
        };
        directives.extend(settings.macros.iter().map(MacroFlag::directive));
        if !directives.is_empty() {
            let file =
                self.open(&Location::CommandLine(directives), Rules { trigraphs: false, ..rules })?;
            unit.enter(unit::Frame::new(file, None));
        }
        Ok(unit.run()?.0)
    }

    fn open(&self, place: &Location, rules: Rules) -> Fallible<Arc<LexedFile>> {
        let found =
            self.store.get(place, rules).unwrap_or_else(|| Err("there is no such file".into()));
        found.or_else(|reason| match place {
            Location::Disk(path) => {
                refuse(Span::NONE, format!("cannot read `{}`: {reason}", path.display()))
            }
            _ => refuse(Span::NONE, format!("cannot read {place:?}: {reason}")),
        })
    }
}
