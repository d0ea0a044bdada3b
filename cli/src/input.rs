//! From the paths that the user names to well-formed programs.
//!
//! The paths are [searched](discover) for files, each language builds its own, and the programs and
//! errors of all are put back in the order of the files.

mod discover;

use std::ops::Deref;
use std::path::{Path, PathBuf};

use gillie_frontend::{Builder, InputFile, Job, Linked, about_file};
use gillie_gil::{Checker, Diagnostic, FileId, Sources};
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::language::{Language, Languages};
use crate::progress;

/// A well-formed program.
pub struct Compiled {
    linked: Linked,
    pub language: Language,
}

#[derive(Default)]
pub struct Loaded {
    /// In the order of their first files.
    pub programs: Vec<Compiled>,
    pub errors: Vec<Diagnostic>,
    /// What the user should know about how the files were read.
    pub remarks: Vec<String>,
}

/// The programs that can be made of these paths, and the errors of the rest.
pub fn load(languages: Languages, paths: &[PathBuf], job: Job<'_>, bar: &ProgressBar) -> Loaded {
    let (mut job, step) = (job, || bar.inc(1));
    job.progress = &step;
    let builders = match languages.0.iter().map(|it| it.builder(job)).collect::<Result<Vec<_>, _>>()
    {
        Ok(builders) => builders,
        Err(error) => return Loaded { errors: vec![error], ..Loaded::default() },
    };
    let found = discover::files(languages, &builders, paths, job);
    progress::begin(bar, "compiling", found.files.iter().map(Vec::len).sum());
    let work = languages.0.iter().zip(&builders).zip(&found.files);
    let work = work.map(|((language, builder), files)| (*language, &**builder, &files[..]));
    let mut loaded = build(work.filter(|(_, _, files)| !files.is_empty()).collect(), job);
    loaded.errors.splice(0..0, found.errors);
    loaded
}

/// One file as a program of its own, whatever its name.
pub fn load_one(
    language: Language,
    path: &Path,
    job: Job<'_>,
) -> Result<Compiled, Vec<Diagnostic>> {
    let builder = language.builder(job).map_err(|error| vec![error])?;
    let files = [InputFile { path: path.to_owned(), named: true, position: 0 }];
    let mut loaded = build(vec![(language, &*builder, &files)], job);
    loaded.programs.pop().ok_or(loaded.errors)
}

fn build(work: Vec<(Language, &dyn Builder, &[InputFile])>, job: Job<'_>) -> Loaded {
    let all =
        work.into_par_iter().map(|(language, builder, files)| (language, builder.build(files)));
    let (mut programs, mut errors, mut loaded) = (Vec::new(), Vec::new(), Loaded::default());
    for (language, built) in all.collect::<Vec<_>>() {
        programs.extend(built.programs.into_iter().map(|linked| Compiled { linked, language }));
        errors.extend(built.errors);
        loaded.remarks.extend(built.remarks);
    }
    programs.sort_by_key(|compiled| compiled.files[0].position);
    errors.sort_by_key(|(position, _)| *position);
    loaded.errors.extend(errors.into_iter().map(|(_, error)| error));

    let checker = Checker::default();
    let faults = programs.par_iter().map(|compiled| {
        let checked =
            job.isolated(compiled.path(), || Err::<(), _>(checker.check(&compiled.program)));
        placed_in(job.sources, compiled.path(), checked.err().unwrap_or_default())
    });
    for (faults, compiled) in faults.collect::<Vec<_>>().into_iter().zip(programs) {
        loaded.programs.extend(faults.is_empty().then_some(compiled));
        loaded.errors.extend(faults);
    }
    loaded
}

/// Gives each error that has no place the file that it is about.
pub fn placed_in(sources: &Sources, path: &Path, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    for error in errors.iter_mut().filter(|error| error.span.file == FileId::NONE) {
        error.span = about_file(sources, path, "").span;
    }
    errors
}

impl Deref for Compiled {
    type Target = Linked;

    fn deref(&self) -> &Linked {
        &self.linked
    }
}

impl Compiled {
    pub fn path(&self) -> &Path {
        &self.files[0].path
    }

    /// Whether the user's code gives a body to a function of this name.
    pub fn defines(&self, name: &str) -> bool {
        let mut own = self.program.procedures.iter().filter(|it| it.body.is_some() && !it.library);
        own.any(|procedure| procedure.name.in_source() == name)
    }
}
