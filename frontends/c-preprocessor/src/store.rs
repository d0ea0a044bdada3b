//! Finds files, and lexes each once.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use gillie_gil::{FileId, SourceFile, Sources};
use rustc_hash::FxHashMap;

use crate::lexer::{Lexeme, lex};
use crate::{Bundle, Files, Symbol, TokenKind, limits};

const SYSTEM_FOLDERS: [&str; 3] =
    ["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"];

/// A file or a folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Disk(PathBuf),
    Bundle(String),
    /// The directives that `-D`, `-U` and `-include` stand for.
    CommandLine(String),
    Predefined,
}

impl Place {
    pub fn join(&self, name: &str) -> Option<Place> {
        match self {
            Place::Disk(folder) => Some(Place::Disk(folder.join(name))),
            Place::Bundle(folder) => match name.strip_prefix("../") {
                Some(name) => self.folder()?.join(name),
                None => Some(Place::Bundle(format!("{folder}/{name}"))),
            },
            Place::CommandLine(_) | Place::Predefined => None,
        }
    }

    pub fn is_in_system_folder(&self) -> bool {
        matches!(self, Place::Disk(path) if SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder)))
    }

    pub fn folder(&self) -> Option<Place> {
        match self {
            Place::Disk(path) => Some(Place::Disk(path.parent()?.into())),
            Place::Bundle(path) => Some(Place::Bundle(path.rsplit_once('/')?.0.into())),
            Place::CommandLine(_) | Place::Predefined => None,
        }
    }
}

/// The folders that `#include <…>` searches. As in gcc, `-I` cannot move a system folder forward.
pub(crate) fn search_path(include_dirs: &[PathBuf]) -> Vec<Place> {
    let mut folders = Vec::new();
    for folder in include_dirs {
        let place = Place::Disk(folder.clone());
        if !SYSTEM_FOLDERS.iter().any(|system| folder == Path::new(system))
            && !folders.contains(&place)
        {
            folders.push(place);
        }
    }
    folders.push(Place::Bundle("include".into()));
    folders.extend(SYSTEM_FOLDERS.map(|folder| Place::Disk(folder.into())));
    folders
}

pub(crate) struct LexedFile {
    pub place: Place,
    pub id: FileId,
    pub source: Arc<SourceFile>,
    pub lexemes: Vec<Lexeme>,
    /// A macro whose definition makes the whole file a skipped group.
    pub guard: Option<Symbol>,
    identity: OnceLock<Place>,
}

/// A file, why it cannot be read, or `None` if there is none.
pub(crate) type Lookup = Option<Result<Arc<LexedFile>, String>>;

pub(crate) struct Store<'a> {
    sources: &'a Sources,
    files: &'a dyn Files,
    bundle: Bundle,
    known: Mutex<FxHashMap<Place, Arc<OnceLock<Lookup>>>>,
}

impl<'a> Store<'a> {
    pub fn new(sources: &'a Sources, files: &'a dyn Files, bundle: Bundle) -> Self {
        Store { sources, files, bundle, known: Mutex::default() }
    }

    pub fn get(&self, place: &Place) -> Lookup {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = Arc::clone(known.entry(place.clone()).or_default());
        drop(known);
        cell.get_or_init(|| self.load(place)).clone()
    }

    /// The same for every spelling of one file.
    pub fn identity<'f>(&self, file: &'f LexedFile) -> &'f Place {
        match &file.place {
            Place::Disk(path) => {
                file.identity.get_or_init(|| Place::Disk(self.files.identity(path)))
            }
            other => other,
        }
    }

    fn load(&self, place: &Place) -> Lookup {
        let id = match place {
            Place::Disk(path) => match self.files.read(path)? {
                Ok(text) if text.len() > limits::FILE_BYTES => {
                    let limit = limits::FILE_BYTES >> 20;
                    return Some(Err(format!("it is over the file size limit of {limit} MiB")));
                }
                Ok(text) => self.sources.add(path.to_string_lossy(), text),
                Err(reason) => return Some(Err(reason)),
            },
            Place::Bundle(path) => {
                self.sources.add_bundled(format!("<gillie>/{path}"), (self.bundle)(path)?)
            }
            Place::CommandLine(text) => self.sources.add("<command line>", text.as_str()),
            Place::Predefined => {
                self.sources.add_bundled("<built-in>", include_str!("predefined.h"))
            }
        };
        let source = self.sources.get(id)?;
        let lexemes = lex(&source.text);
        let (place, guard) = (place.clone(), include_guard(&lexemes));
        Some(Ok(Arc::new(LexedFile {
            place,
            id,
            source,
            lexemes,
            guard,
            identity: OnceLock::new(),
        })))
    }
}

fn include_guard(lexemes: &[Lexeme]) -> Option<Symbol> {
    let mut lines = lexemes.chunk_by(|_, next| !next.starts_line);
    let [hash, keyword, Lexeme { kind: TokenKind::Identifier(guard), .. }] = lines.next()? else {
        return None;
    };
    if !hash.starts_directive() || keyword.kind.spelling() != "ifndef" {
        return None;
    }
    let mut depth = 1;
    while depth > 0 {
        if let [hash, keyword, ..] = lines.next()?
            && hash.starts_directive()
        {
            match keyword.kind.spelling() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "endif" => depth -= 1,
                "else" | "elif" | "elifdef" | "elifndef" if depth == 1 => return None,
                _ => {}
            }
        }
    }
    lines.next().is_none().then_some(*guard)
}
