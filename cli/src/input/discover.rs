//! Which files the command line stands for.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_c::Files;
use gillie_gil::{Diagnostic, Sources, Span};

use super::database::{self, Entry};
use super::flags::{self, FileFlags, Flag};
use super::{Disk, about_file};
use crate::arguments::InputFlags;
use crate::language::Language;
use crate::terminal::reason;

/// A reproducer defines the harness functions, so a folder must not sweep it into the next run.
pub const REPRODUCER_SUFFIX: &str = ".repro.c";

#[derive(Clone)]
pub struct InputFile {
    pub path: PathBuf,
    pub language: Language,
    pub flags: FileFlags,
    /// Whether the user named the file itself, and not a folder or a database that holds it.
    pub named: bool,
}

#[derive(Default)]
pub struct Discovered {
    pub files: Vec<InputFile>,
    pub errors: Vec<Diagnostic>,
    /// What the user should know about how the files are read.
    pub remarks: Vec<String>,
}

/// Each file once, in the order given. A folder's files are in the order of their names.
pub fn discover(flags: &InputFlags, sources: &Sources, disk: &Disk) -> Discovered {
    let refusal = |error| Discovered { errors: vec![error], ..Discovered::default() };
    let own = match flags.c.flags(disk) {
        Ok(own) => own,
        Err(why) => return refusal(Diagnostic::new(Span::NONE, why)),
    };
    let entries = match flags.database.as_ref().map(|path| database::read(path, sources, disk)) {
        Some(Err(error)) => return refusal(error),
        Some(Ok(entries)) => entries,
        None => Vec::new(),
    };
    let mut search =
        Search { sources, disk, seen: HashSet::new(), own, found: Discovered::default() };
    flags.paths.iter().for_each(|path| search.named(path));
    if flags.paths.is_empty() {
        search.listed(&entries);
    }
    let database = flags.database.iter().flat_map(|path| ["-p".into(), path.display().to_string()]);
    search.give_flags(&entries, &database.chain(flags.c.words.clone()).collect());
    search.found
}

struct Search<'a> {
    sources: &'a Sources,
    disk: &'a Disk,
    seen: HashSet<PathBuf>,
    /// The compiler flags of the command line.
    own: Vec<Flag>,
    found: Discovered,
}

impl Search<'_> {
    fn refuse(&mut self, path: &Path, message: impl Into<String>) {
        self.found.errors.push(about_file(self.sources, path, message));
    }

    fn add(&mut self, path: &Path, language: Language, named: bool) {
        if self.seen.insert(self.disk.identity(path)) {
            let flags = FileFlags::default();
            self.found.files.push(InputFile { path: path.to_owned(), language, flags, named });
        }
    }

    fn named(&mut self, path: &Path) {
        match Language::of(path) {
            _ if path.is_dir() => {
                let is_new = !self.seen.contains(&self.disk.identity(path));
                if self.folder(path) == 0 && is_new {
                    self.refuse(path, "this folder holds no .wisl, .while, .c or .gil file");
                }
            }
            Some(language) => self.add(path, language, true),
            None if flags::named_language(&self.own) == Some("c") => self.add(path, Language::C, true),
            None if path.exists() => self.refuse(
                path,
                "cannot tell the language of this file: its name must end in .wisl, .while, .c or .gil",
            ),
            None => self.refuse(path, "there is no such file or folder"),
        }
    }

    /// Adds the files below a folder, and counts them. A folder met before counts as one.
    fn folder(&mut self, folder: &Path) -> usize {
        if !self.seen.insert(self.disk.identity(folder)) {
            return 1;
        }
        let listing =
            folder.read_dir().and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
        let mut paths: Vec<PathBuf> = match listing {
            Ok(paths) => paths,
            Err(why) => {
                self.refuse(folder, format!("cannot read this folder: {}", reason(&why)));
                return 1;
            }
        };
        paths.sort();
        let mut count = 0;
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            if name.starts_with('.') || name.ends_with(REPRODUCER_SUFFIX) {
                continue;
            }
            if path.is_dir() {
                count += self.folder(&path);
            } else if let Some(language) = Language::of(&path).filter(|_| !name.ends_with(".h")) {
                self.add(&path, language, false);
                count += 1;
            }
        }
        count
    }

    /// Two links to one source are two files here, as each has the headers beside it.
    fn listed(&mut self, entries: &[Entry]) {
        for entry in entries.iter().filter(|entry| self.seen.insert(entry.file.clone())) {
            let (path, flags) = (entry.file.clone(), FileFlags::default());
            self.found.files.push(InputFile { path, language: Language::C, flags, named: false });
        }
    }

    /// Each file gets the flags of its first entry, and then those of the command line.
    fn give_flags(&mut self, entries: &[Entry], repeated: &Arc<[String]>) {
        let Search { disk, own, found, .. } = self;
        let (mut by_path, mut by_identity) = (HashMap::new(), HashMap::new());
        for entry in entries {
            by_path.entry(&entry.file).or_insert(entry);
            by_identity.entry(disk.identity(&entry.file)).or_insert(entry);
        }
        let unlisted = FileFlags::of(own, None, disk);
        for file in found.files.iter_mut().filter(|file| file.language == Language::C) {
            let mut entry = by_path.get(&disk.entry(&file.path));
            if entry.is_none()
                && let Some(linked) = by_identity.get(&disk.identity(&file.path))
            {
                (entry, file.path) = (Some(linked), linked.file.clone());
            }
            let flags = entry.map_or_else(
                || unlisted.clone(),
                |it| FileFlags::of(&[&it.flags[..], own].concat(), it.spelling.as_deref(), disk),
            );
            file.flags = FileFlags { repeated: repeated.clone(), ..flags };
            // A flag may leave a file with no result that could name it.
            for unfollowed in &file.flags.settings.unfollowed {
                let flag = &unfollowed.flag;
                let remark =
                    format!("`{flag}` changes what C means, and gillie does not follow it.");
                let always_matters = unfollowed.names.is_empty() && unfollowed.construct.is_none();
                if always_matters && !found.remarks.contains(&remark) {
                    found.remarks.push(remark);
                }
            }
        }
    }
}
