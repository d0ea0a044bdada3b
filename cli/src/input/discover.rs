//! Which files the command line stands for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gillie_frontend::text::reason;
use gillie_frontend::{Builder, InputFile, Job, about_file};
use gillie_gil::Diagnostic;

use crate::language::Languages;

pub struct Discovered {
    /// By the index of their language.
    pub files: Vec<Vec<InputFile>>,
    pub errors: Vec<Diagnostic>,
}

/// Each file once, in the order given. A folder's files are in the order of their names. There is a
/// builder for each language.
pub fn files(
    languages: Languages,
    builders: &[Box<dyn Builder + '_>],
    paths: &[PathBuf],
    job: Job<'_>,
) -> Discovered {
    let found = Discovered { files: vec![Vec::new(); builders.len()], errors: Vec::new() };
    let fallback = builders.iter().position(|builder| builder.takes_any_name());
    let mut search = Search { languages, job, fallback, seen: HashSet::new(), found };
    paths.iter().for_each(|path| search.named(path));
    for (language, builder) in builders.iter().enumerate().filter(|_| paths.is_empty()) {
        // Two links to one source are two files here, as each has the headers beside it.
        for path in builder.listed() {
            search.add(path.clone(), &path, language, false);
        }
    }
    search.found
}

struct Search<'a> {
    languages: Languages,
    job: Job<'a>,
    /// The language of a named file whose extension picks none.
    fallback: Option<usize>,
    seen: HashSet<PathBuf>,
    found: Discovered,
}

impl Search<'_> {
    fn refuse(&mut self, path: &Path, message: impl ToString) {
        self.found.errors.push(about_file(self.job.sources, path, message));
    }

    fn add(&mut self, identity: PathBuf, path: &Path, language: usize, named: bool) {
        if self.seen.insert(identity) {
            let position = self.seen.len();
            self.found.files[language].push(InputFile { path: path.to_owned(), named, position });
        }
    }

    fn named(&mut self, path: &Path) {
        let (identity, extensions) = (self.job.disk.identity(path), self.languages.extensions());
        match self.languages.index_of(path).or(self.fallback) {
            _ if path.is_dir() => {
                let is_new = !self.seen.contains(&identity);
                if self.folder(path) == 0 && is_new {
                    self.refuse(path, format!("this folder holds no {extensions} file"));
                }
            }
            Some(language) => self.add(identity, path, language, true),
            None if path.exists() => self.refuse(
                path,
                format!("cannot tell the language of this file: its name must end in {extensions}"),
            ),
            None => self.refuse(path, "there is no such file or folder"),
        }
    }

    /// Adds the files below a folder, and counts them. A folder met before counts as one.
    fn folder(&mut self, folder: &Path) -> usize {
        if !self.seen.insert(self.job.disk.identity(folder)) {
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
            let is_source =
                |language: &usize| self.languages.0[*language].is_found_in_folders(&name);
            if name.starts_with('.') {
                continue;
            }
            if path.is_dir() {
                count += self.folder(&path);
            } else if let Some(language) = self.languages.index_of(&path).filter(is_source) {
                self.add(self.job.disk.identity(&path), &path, language, false);
                count += 1;
            }
        }
        count
    }
}
