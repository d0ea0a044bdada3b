//! Compiles C files, each under its own flags, and links them into programs.
//!
//! Each file that defines `main` makes a program with the files that define none. The first such
//! program has all of those, so that each gets its results. The others have only the ones that bear
//! on them, as a linker takes members from an archive.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_c::{Archive, Compiler, Unit};
use gillie_frontend::{Annotations, Builder, Built, InputFile, Job, Linked, about_file};
use gillie_gil::{Diagnostic, FileId, Span};
use rayon::prelude::*;

use crate::database::{self, CompileCommand};
use crate::flags::{self, FileFlags, Flag};
use crate::reproducer::NativeBuild;

type Attempt<T> = Result<T, Vec<Diagnostic>>;

pub struct Project<'a> {
    job: Job<'a>,
    /// The compiler flags of the command line.
    own: Vec<Flag>,
    commands: Vec<CompileCommand>,
}

/// A file that compiled.
struct Member {
    file: InputFile,
    /// As [`FileFlags::native`].
    native: Vec<String>,
    unit: Unit,
}

impl<'a> Project<'a> {
    pub fn new(job: Job<'a>) -> Result<Project<'a>, Diagnostic> {
        let ordered = flags::ordered(&job.flags.words, Path::new(""), |_| false, job.disk);
        let mut own = ordered.map_err(|why| Diagnostic::new(Span::NONE, why.to_string()))?.0;
        own.extend(job.flags.folders.iter().map(|folder| Flag {
            name: "-I".into(),
            value: ".".into(),
            directory: folder.as_path().into(),
        }));
        let database = job.flags.database.as_ref();
        let commands = database.map(|path| database::read(path, job.sources, job.disk));
        Ok(Project { job, own, commands: commands.transpose()?.unwrap_or_default() })
    }

    /// Each file gets the flags of its first command, and then those of the command line. A link
    /// to a listed file is read under the listed name.
    fn with_flags(&self, files: &[InputFile]) -> Vec<(InputFile, FileFlags)> {
        let (disk, own) = (self.job.disk, &self.own);
        if self.job.flags.finds_database {
            let nearest = |file: &InputFile| database::nearest_flags(&file.path, disk);
            return files.iter().map(|file| (file.clone(), nearest(file))).collect();
        }
        let (mut by_path, mut by_identity) = (HashMap::new(), HashMap::new());
        for command in &self.commands {
            by_path.entry(&command.file).or_insert(command);
            by_identity.entry(disk.identity(&command.file)).or_insert(command);
        }
        let unlisted = LazyCell::new(|| FileFlags::of(own, None, disk));
        let with_flags = |mut file: InputFile| {
            let mut command = by_path.get(&disk.entry(&file.path));
            if command.is_none()
                && let Some(linked) = by_identity.get(&disk.identity(&file.path))
            {
                (command, file.path) = (Some(linked), linked.file.clone());
            }
            let flags = command.map_or_else(
                || unlisted.clone(),
                |it| FileFlags::of(&[&it.flags[..], own].concat(), it.spelling.as_deref(), disk),
            );
            (file, flags)
        };
        files.iter().cloned().map(with_flags).collect()
    }

    fn unit(&self, compiler: &Compiler<'_>, file: &InputFile, flags: &FileFlags) -> Attempt<Unit> {
        // Builds often hold an empty C file, which is no mistake.
        self.job.text(&file.path, !file.named)?;
        let unit =
            self.job.isolated(&file.path, || compiler.compile_with(&file.path, &flags.settings))?;
        match unit.annotation_errors() {
            errors @ [_, ..] if self.job.annotations == Annotations::Needed => Err(errors.to_vec()),
            _ => Ok(unit),
        }
    }

    fn link(&self, compiler: &Compiler<'_>, group: &[&Member]) -> Attempt<Linked> {
        let units: Vec<&Unit> = group.iter().map(|member| &member.unit).collect();
        let first = &group[0].file;
        let program = self.job.isolated(&first.path, || match self.job.annotations {
            Annotations::Needed => compiler.link(&units),
            Annotations::Ignored => compiler.link_code(&units),
        });
        let program = program.map_err(|mut errors| {
            for error in errors.iter_mut().filter(|error| error.span.file == FileId::NONE) {
                error.span = about_file(self.job.sources, &first.path, "").span;
            }
            errors
        })?;
        let mut linked = Linked::new(program, first.clone());
        linked.files.extend(group[1..].iter().map(|member| member.file.clone()));
        linked.flags = self.repeated_flags();
        let files = group.iter().map(|member| (member.file.path.clone(), member.native.clone()));
        linked.reproducers = Some(Box::new(NativeBuild { files: files.collect() }));
        Ok(linked)
    }

    fn repeated_flags(&self) -> Arc<[String]> {
        let database = self.job.flags.database.iter();
        let database = database.flat_map(|path| ["-p".into(), path.display().to_string()]);
        database.chain(self.job.flags.words.clone()).collect()
    }
}

impl Builder for Project<'_> {
    fn listed(&self) -> Vec<PathBuf> {
        self.commands.iter().map(|command| command.file.clone()).collect()
    }

    fn takes_any_name(&self) -> bool {
        flags::named_language(&self.own) == Some("c")
    }

    fn build(&self, files: &[InputFile]) -> Built {
        let compiler = Compiler::new(self.job.sources, self.job.disk);
        let files = self.with_flags(files);
        let mut built = Built::default();
        built.remarks = unfollowed_flags(files.iter().map(|(_, flags)| flags));
        let units =
            files.par_iter().with_max_len(1).map(|(file, flags)| self.unit(&compiler, file, flags));
        let units: Vec<_> = units.inspect(|_| (self.job.progress)()).collect();
        let mut members = Vec::new();
        for ((file, flags), unit) in files.into_iter().zip(units) {
            match unit {
                Ok(unit) => members.push(Member { file, native: flags.native, unit }),
                Err(errors) => {
                    built.errors.extend(errors.into_iter().map(|it| (file.position, it)))
                }
            }
        }
        let groups = groups(&members);
        let linked: Vec<_> = groups.par_iter().map(|group| self.link(&compiler, group)).collect();
        for program in linked {
            match program {
                Ok(program) => built.programs.push(program),
                // They come after the errors of every file.
                Err(errors) => built.errors.extend(errors.into_iter().map(|it| (usize::MAX, it))),
            }
        }
        built
    }
}

/// A flag may leave a file with no result that could name it, so the report does.
fn unfollowed_flags<'f>(files: impl Iterator<Item = &'f FileFlags>) -> Vec<String> {
    let mut remarks = Vec::new();
    for unfollowed in files.flat_map(|flags| &flags.settings.unfollowed) {
        let flag = &unfollowed.flag;
        let remark = format!("`{flag}` changes what C means, and gillie does not follow it.");
        let always_matters = unfollowed.names.is_empty() && unfollowed.construct.is_none();
        if always_matters && !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }
    remarks
}

/// The members of each program, the one that defines `main` first.
fn groups(members: &[Member]) -> Vec<Vec<&Member>> {
    let (mains, shared): (Vec<&Member>, Vec<&Member>) =
        members.iter().partition(|member| member.unit.defines_main());
    let Some((first, others)) = mains.split_first() else {
        return Vec::from_iter((!shared.is_empty()).then_some(shared));
    };
    let archive = LazyCell::new(|| {
        Archive::new(&shared.iter().map(|member| &member.unit).collect::<Vec<_>>())
    });
    let others = others.iter().map(|main| {
        let needed = archive.needed_by(&main.unit).into_iter().map(|position| shared[position]);
        std::iter::once(*main).chain(needed).collect()
    });
    std::iter::once([&[*first], &shared[..]].concat()).chain(others).collect()
}
