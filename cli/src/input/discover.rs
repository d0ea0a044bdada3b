//! Which files the command line stands for.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use gillie_c::{Files, Flags, MacroFlag};
use gillie_gil::{Diagnostic, Sources};

use super::database::{self, Entry};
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
    pub flags: Flags,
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
    let mut search = Search { sources, disk, seen: HashSet::new(), found: Discovered::default() };
    flags.paths.iter().for_each(|path| search.named(path));
    if let Some(path) = &flags.database {
        match database::read(path, sources, disk) {
            Ok(entries) => search.apply(&entries, &flags.paths),
            Err(error) => return Discovered { errors: vec![error], ..Discovered::default() },
        }
    }
    let (own, sets_wrapv) = (&flags.c.flags, flags.c.sets_wrapv);
    for InputFile { flags, .. } in &mut search.found.files {
        flags.include_dirs.extend_from_slice(&own.include_dirs);
        flags.macros.extend_from_slice(&own.macros);
        flags.macros.sort_by_key(|flag| matches!(flag, MacroFlag::Include(_)));
        flags.wrapv = if sets_wrapv { own.wrapv } else { flags.wrapv };
    }
    search.found
}

struct Search<'a> {
    sources: &'a Sources,
    disk: &'a Disk,
    seen: HashSet<PathBuf>,
    found: Discovered,
}

impl Search<'_> {
    fn refuse(&mut self, path: &Path, message: impl Into<String>) {
        self.found.errors.push(about_file(self.sources, path, message));
    }

    fn add(&mut self, path: &Path, language: Language, named: bool) {
        if self.seen.insert(self.disk.identity(path)) {
            let flags = Flags::default();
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

    /// With no paths the database gives the files. With paths it gives only their flags.
    fn apply(&mut self, entries: &[Entry], paths: &[PathBuf]) {
        let mut by_file = HashMap::new();
        for entry in entries {
            by_file.entry(self.disk.identity(&entry.file)).or_insert(entry);
            if paths.is_empty() {
                self.add(&entry.file, Language::C, false);
            }
        }
        for file in &mut self.found.files {
            let Some(entry) = by_file.get(&self.disk.identity(&file.path)) else { continue };
            file.flags = entry.flags.clone();
            for flag in &entry.unmodelled {
                let remark =
                    format!("`{flag}` changes what C means, and gillie does not follow it.");
                if !self.found.remarks.contains(&remark) {
                    self.found.remarks.push(remark);
                }
            }
        }
    }
}
