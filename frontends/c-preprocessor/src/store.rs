//! Finds files, reads each once, and lexes it once for each set of lexical rules.

use std::hash::Hash;
use std::path::{Component, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use gillie_gil::{FileId, SourceFile, Sources};
use rustc_hash::FxHashMap;

use crate::lexer::{Lexeme, Rules, lex};
use crate::{Bundle, Files, STANDARD_FOLDERS, Symbol, TokenKind, limits};

/// A file or a folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Disk(PathBuf),
    Bundle(String),
    /// The directives that `-D`, `-U` and `-include` stand for.
    CommandLine(String),
    Predefined,
}

impl Location {
    pub fn join(&self, name: &str) -> Option<Location> {
        match self {
            Location::Disk(folder) => Some(Location::Disk(folder.join(name))),
            Location::Bundle(folder) => match name.strip_prefix("../") {
                Some(name) => self.folder()?.join(name),
                None => Some(Location::Bundle(format!("{folder}/{name}"))),
            },
            Location::CommandLine(_) | Location::Predefined => None,
        }
    }

    pub fn is_in_system_folder(&self) -> bool {
        matches!(self, Location::Disk(path) if STANDARD_FOLDERS.iter().any(|folder| path.starts_with(folder)))
    }

    pub fn folder(&self) -> Option<Location> {
        match self {
            Location::Disk(path) => Some(Location::Disk(path.parent()?.into())),
            Location::Bundle(path) => Some(Location::Bundle(path.rsplit_once('/')?.0.into())),
            Location::CommandLine(_) | Location::Predefined => None,
        }
    }
}

pub(crate) struct LexedFile {
    pub place: Location,
    pub id: FileId,
    pub source: Arc<SourceFile>,
    pub lexemes: Vec<Lexeme>,
    /// A macro whose definition makes the whole file a skipped group.
    pub guard: Option<Symbol>,
    identity: OnceLock<Location>,
}

impl LexedFile {
    /// The path by which it was found, which `__FILE__` gives.
    pub fn spelling(&self) -> String {
        match &self.place {
            Location::Disk(path) => path.to_string_lossy().into_owned(),
            _ => self.source.name.clone(),
        }
    }

    pub fn is_of_the_library(&self) -> bool {
        self.source.bundled || self.place.is_in_system_folder()
    }
}

/// A file, why it cannot be read, or `None` if there is none.
pub(crate) type Lookup = Option<Result<Arc<LexedFile>, String>>;

type Memo<K, V> = Mutex<FxHashMap<K, Arc<OnceLock<V>>>>;

fn once<K: Eq + Hash, V: Clone>(memo: &Memo<K, V>, key: K, work: impl FnOnce() -> V) -> V {
    let mut known = memo.lock().unwrap_or_else(PoisonError::into_inner);
    let cell = Arc::clone(known.entry(key).or_default());
    drop(known);
    cell.get_or_init(work).clone()
}

pub(crate) struct Store<'a> {
    sources: &'a Sources,
    files: &'a dyn Files,
    bundle: Bundle,
    texts: Memo<Location, Option<Result<FileId, String>>>,
    lexed: Memo<(Location, Rules), Lookup>,
}

impl<'a> Store<'a> {
    pub fn new(sources: &'a Sources, files: &'a dyn Files, bundle: Bundle) -> Self {
        Store { sources, files, bundle, texts: Mutex::default(), lexed: Mutex::default() }
    }

    /// The rules are those of the user's text. gillie's own is always read in one way.
    pub fn get(&self, place: &Location, rules: Rules) -> Lookup {
        let is_ours = matches!(place, Location::Bundle(_) | Location::Predefined);
        let rules = if is_ours { Rules::default() } else { rules };
        once(&self.lexed, (place.clone(), rules), || self.load(place, rules))
    }

    /// The same for every spelling of one file.
    pub fn identity<'f>(&self, file: &'f LexedFile) -> &'f Location {
        match &file.place {
            Location::Disk(path) => {
                file.identity.get_or_init(|| Location::Disk(self.files.identity(path)))
            }
            other => other,
        }
    }

    fn read(&self, place: &Location) -> Option<Result<FileId, String>> {
        Some(Ok(match place {
            Location::Disk(path) => match self.files.read(path)? {
                Ok(text) if text.len() > limits::FILE_BYTES => {
                    let limit = limits::FILE_BYTES >> 20;
                    return Some(Err(format!("it is over the file size limit of {limit} MiB")));
                }
                Ok(text) => self.sources.add(path.to_string_lossy(), text),
                Err(reason) => return Some(Err(reason)),
            },
            Location::Bundle(path) => {
                self.sources.add_bundled(format!("<gillie>/{path}"), (self.bundle)(path)?)
            }
            Location::CommandLine(text) => self.sources.add("<command line>", text.as_str()),
            Location::Predefined => {
                self.sources.add_bundled("<built-in>", include_str!("predefined.h"))
            }
        }))
    }

    /// `tests/../list.c` as `list.c`, if those are one file, so that its text has one set of places.
    fn without_detours(&self, place: &Location) -> Location {
        let Location::Disk(path) = place else { return place.clone() };
        let mut plain = PathBuf::new();
        for part in path.components() {
            match (part, plain.components().next_back()) {
                (Component::ParentDir, Some(Component::Normal(_))) => drop(plain.pop()),
                _ => plain.push(part),
            }
        }
        let is_same = plain != *path && self.files.identity(&plain) == self.files.identity(path);
        if is_same { Location::Disk(plain) } else { place.clone() }
    }

    fn load(&self, place: &Location, rules: Rules) -> Lookup {
        let plain = self.without_detours(place);
        let id = match once(&self.texts, plain.clone(), || self.read(&plain))? {
            Ok(id) => id,
            Err(reason) => return Some(Err(reason)),
        };
        let source = self.sources.get(id)?;
        let lexemes = lex(&source.text, rules);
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
