//! From the files of one language to programs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_gil::{Diagnostic, FileId, Name, Program, Sources, Span};
use rayon::prelude::*;

use crate::reproducer::Reproduce;
use crate::{Disk, isolated};

/// What all the builders of one run share.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Job<'a> {
    pub sources: &'a Sources,
    pub disk: &'a Disk,
    pub flags: &'a BuildFlags,
    pub annotations: Annotations,
    /// Present if the programs are for a scan, which takes a project as it is: what can be read is
    /// built, whatever clashes or fails beside it.
    pub scan: Option<&'a ScanFlags>,
    /// Whether the programs are for a test.
    pub is_test: bool,
    /// To be called once for each file that was compiled.
    pub progress: &'a (dyn Fn() + Sync),
}

/// What the user says about how the project is built.
#[derive(Default)]
#[non_exhaustive]
pub struct BuildFlags {
    /// A compiler's flags, as they were typed.
    pub words: Vec<String>,
    /// Folders of headers whose names are not text.
    pub folders: Vec<PathBuf>,
    /// A compilation database, or a folder with one.
    pub database: Option<PathBuf>,
    /// Files whose definitions replace others of the same names.
    pub stubs: Vec<PathBuf>,
    /// Whether memory that was never set is an input, and not a fault to use.
    pub unset_is_input: bool,
    /// Whether each file takes its flags from the database nearest to it, as in an editor.
    pub finds_database: bool,
}

/// What the user tells a scan about the project.
#[derive(Default)]
#[non_exhaustive]
pub struct ScanFlags {
    /// The functions, variables and members that act as `malloc`.
    pub allocators: Vec<String>,
    /// Those that act as `free`.
    pub deallocators: Vec<String>,
}

/// Whether a malformed annotation is an error. Other tools use the same kind of comment, so it is
/// one only where specifications matter.
#[derive(Clone, Copy, PartialEq)]
pub enum Annotations {
    Needed,
    Ignored,
}

#[derive(Clone)]
pub struct InputFile {
    pub path: PathBuf,
    /// Whether the user named the file itself, and not a folder or a database that holds it.
    pub named: bool,
    /// Its place among the files of all languages, which orders the report.
    pub position: usize,
}

/// Compiles the files of one language, in the current rayon pool.
pub trait Builder: Sync {
    /// The files that the job's flags list. They are compiled if the user names none.
    fn listed(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether the job's flags put a file with an unknown extension in this language.
    fn takes_any_name(&self) -> bool {
        false
    }

    fn build(&self, files: &[InputFile]) -> Built;
}

#[derive(Default)]
#[non_exhaustive]
pub struct Built {
    pub programs: Vec<Linked>,
    /// Each with the [position](InputFile::position) to report it at.
    pub errors: Vec<(usize, Diagnostic)>,
    /// What the user should know about how the files were read.
    pub remarks: Vec<String>,
}

/// One program. The caller checks that it is well formed.
#[non_exhaustive]
pub struct Linked {
    pub program: Program,
    /// What it is made of. The first names it, and there is at least one.
    pub files: Vec<InputFile>,
    /// The flags that make gillie read these files in this way again.
    pub flags: Arc<[String]>,
    pub reproducers: Option<Box<dyn Reproduce>>,
    /// The procedures that need no result, since an earlier program has the same code.
    pub repeated: HashSet<Name>,
}

impl Linked {
    pub fn new(program: Program, first: InputFile) -> Linked {
        let (flags, reproducers, repeated) = Default::default();
        Linked { program, files: vec![first], flags, reproducers, repeated }
    }
}

/// An error about a whole file.
pub fn about_file(sources: &Sources, path: &Path, message: impl ToString) -> Diagnostic {
    Diagnostic::new(Span::new(sources.add(path.to_string_lossy(), ""), 0, 0), message.to_string())
}

type Attempt<T> = Result<T, Vec<Diagnostic>>;

impl<'a> Job<'a> {
    /// A job that reads annotations, and tells nobody of its progress.
    pub fn new(sources: &'a Sources, disk: &'a Disk, flags: &'a BuildFlags) -> Job<'a> {
        Job {
            sources,
            disk,
            flags,
            annotations: Annotations::Needed,
            scan: None,
            is_test: false,
            progress: &|| (),
        }
    }

    /// The text of a file, which must not be blank unless `may_be_empty`.
    pub fn text(&self, path: &Path, may_be_empty: bool) -> Attempt<String> {
        match self.disk.text(path) {
            Ok(text) if may_be_empty || !text.trim().is_empty() => Ok(text),
            Ok(_) => Err(vec![about_file(self.sources, path, "this file is empty")]),
            Err(why) => Err(vec![about_file(self.sources, path, why.message())]),
        }
    }

    /// Does some work on a file, so that a panic in it is an error of that file.
    pub fn isolated<T>(&self, path: &Path, work: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
        isolated(work).map_err(|bug| vec![about_file(self.sources, path, bug)])?
    }
}

/// A file that was read.
#[non_exhaustive]
pub struct SourceText<'a> {
    pub id: FileId,
    pub text: &'a str,
    pub annotations: Annotations,
}

/// The builder of a language in which each file is a program.
pub fn file_by_file<'a>(
    job: Job<'a>,
    compile: fn(SourceText<'_>) -> Attempt<Program>,
) -> Result<Box<dyn Builder + 'a>, Diagnostic> {
    Ok(Box::new(FileByFile { job, compile }))
}

struct FileByFile<'a> {
    job: Job<'a>,
    compile: fn(SourceText<'_>) -> Attempt<Program>,
}

impl FileByFile<'_> {
    fn program(&self, path: &Path) -> Attempt<Program> {
        let (job, text) = (&self.job, self.job.text(path, false)?);
        let id = job.sources.add(path.to_string_lossy(), text.as_str());
        let source = SourceText { id, text: &text, annotations: job.annotations };
        job.isolated(path, || (self.compile)(source))
    }
}

impl Builder for FileByFile<'_> {
    fn build(&self, files: &[InputFile]) -> Built {
        let programs = files.par_iter().with_max_len(1).map(|file| self.program(&file.path));
        let programs: Vec<_> = programs.inspect(|_| (self.job.progress)()).collect();
        let mut built = Built::default();
        for (file, program) in files.iter().zip(programs) {
            match program {
                Ok(program) => built.programs.push(Linked::new(program, file.clone())),
                Err(errors) => {
                    built.errors.extend(errors.into_iter().map(|it| (file.position, it)))
                }
            }
        }
        built
    }
}
