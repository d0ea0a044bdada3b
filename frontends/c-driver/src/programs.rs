//! Compiles C files, each under its own flags, and links each [group](crate::groups) of them.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_c::{Compiler, Linkage, Role, Roles, Unit};
use gillie_frontend::text::safe_line;
use gillie_frontend::{Annotations, Builder, Built, InputFile, Job, Linked, ScanFlags, about_file};
use gillie_gil::{Diagnostic, FileId, Name, Span};
use rayon::prelude::*;

use crate::cprover;
use crate::database::{self, CompileCommand, Database};
use crate::flags::{self, FileFlags, Flag};
use crate::groups::{self, Member};
use crate::repeats::Seen;
use crate::reproducer::NativeBuild;

type Attempt<T> = Result<T, Vec<Diagnostic>>;

pub struct Project<'a> {
    job: Job<'a>,
    /// The compiler flags of the command line.
    own: Vec<Flag>,
    database: Database,
}

/// The compiler flags of the command line, after the one that a test adds.
fn words(job: &Job) -> Vec<String> {
    let of_test = job.is_test.then(|| format!("-D{}", cprover::MACRO));
    of_test.into_iter().chain(job.flags.words.clone()).collect()
}

/// The errors of a file, or in a scan those of its functions.
fn errors_of(unit: &Attempt<Unit>) -> &[Diagnostic] {
    unit.as_ref().map_or_else(|errors| errors, Unit::function_errors)
}

impl<'a> Project<'a> {
    pub fn new(job: Job<'a>) -> Result<Project<'a>, Diagnostic> {
        if job.flags.unset_is_input && job.scan.is_some() {
            return Err(Diagnostic::new(
                Span::NONE,
                "`--uninitialised input` is for `run` and `test`",
            ));
        }
        let ordered = flags::ordered(&words(&job), Path::new(""), |_| false, job.disk);
        let mut own = ordered.map_err(|why| Diagnostic::new(Span::NONE, why.to_string()))?.0;
        own.extend(job.flags.folders.iter().map(|folder| Flag {
            name: "-I".into(),
            value: ".".into(),
            directory: folder.as_path().into(),
        }));
        let database = job.flags.database.as_ref();
        let database = database.map(|path| database::read(path, job.sources, job.disk));
        let database = database.transpose()?.unwrap_or_default();
        match database.errors.first() {
            Some(error) if job.scan.is_none() => Err(error.clone()),
            _ => Ok(Project { job, own, database }),
        }
    }

    /// Each file gets the flags of its first command, and then those of the command line. A scan
    /// takes it again for each later command that differs. A link to a listed file is read under the
    /// listed name.
    fn with_flags(&self, files: &[InputFile]) -> Vec<(InputFile, Vec<FileFlags>)> {
        let (disk, own) = (self.job.disk, &self.own);
        if self.job.flags.finds_database {
            let nearest = |file: &InputFile| database::nearest_flags(&file.path, disk);
            return files.iter().map(|file| (file.clone(), vec![nearest(file)])).collect();
        }
        let (mut by_path, mut by_identity) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        for command in &self.database.commands {
            by_path.entry(&command.file).or_default().push(command);
            by_identity.entry(disk.identity(&command.file)).or_insert(&command.file);
        }
        let unlisted = LazyCell::new(|| FileFlags::of(own, None, disk));
        let flags_of = |command: &&CompileCommand| {
            FileFlags::of(&[&command.flags[..], own].concat(), command.spelling.as_deref(), disk)
        };
        let with_flags = |mut file: InputFile| {
            let mut commands = by_path.get(&disk.entry(&file.path));
            if commands.is_none()
                && let Some(linked) = by_identity.get(&disk.identity(&file.path))
            {
                (commands, file.path) = (by_path.get(linked), PathBuf::clone(linked));
            }
            let wanted = if self.job.scan.is_some() { usize::MAX } else { 1 };
            let mut variants: Vec<FileFlags> = Vec::new();
            for flags in commands.into_iter().flatten().take(wanted).map(flags_of) {
                if variants.iter().all(|known| known.settings != flags.settings) {
                    variants.push(flags);
                }
            }
            variants.extend(commands.is_none().then(|| unlisted.clone()));
            (file, variants)
        };
        files.iter().cloned().map(with_flags).collect()
    }

    /// The different units that a file gives, and its errors.
    fn members(
        &self,
        compiler: &Compiler<'_>,
        file: &InputFile,
        variants: &[FileFlags],
    ) -> (Vec<Member>, Vec<Diagnostic>) {
        let (mut members, mut errors) = (Vec::<Member>::new(), Vec::<Diagnostic>::new());
        for flags in variants {
            let (mut unit, mut native) = (self.unit(compiler, file, flags), flags.native.clone());
            let newer =
                errors_of(&unit).iter().find_map(|it| flags.with_c23_keywords_for(&it.message));
            if let Some(newer) = newer
                && let again = self.unit(compiler, file, &newer)
                && errors_of(&again).is_empty()
            {
                (unit, native) = (again, newer.native);
            }
            let met = errors_of(&unit);
            let is_new = |new: &&Diagnostic| {
                errors.iter().all(|it| (it.span, &it.message) != (new.span, &new.message))
            };
            errors.extend(met.iter().filter(is_new).cloned().collect::<Vec<_>>());
            if let Some(unit) =
                unit.ok().filter(|new| !members.iter().any(|it| it.unit.is_like(new)))
            {
                let unit = if self.is_stubs(&file.path) { unit.into_stubs() } else { unit };
                members.push(Member { file: file.clone(), native, unit });
            }
        }
        (self.job.progress)();
        (members, errors)
    }

    fn is_stubs(&self, path: &Path) -> bool {
        let disk = self.job.disk;
        self.job.flags.stubs.iter().any(|stubs| disk.identity(stubs) == disk.identity(path))
    }

    /// The files, and after them the files of stubs that are not among them.
    fn with_stubs(&self, files: &[InputFile]) -> Vec<InputFile> {
        let (disk, mut all) = (self.job.disk, files.to_vec());
        let position = files.last().map_or(0, |last| last.position);
        for path in &self.job.flags.stubs {
            if all.iter().all(|file| disk.identity(&file.path) != disk.identity(path)) {
                all.push(InputFile { path: path.clone(), named: true, position });
            }
        }
        all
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

    fn link(
        &self,
        compiler: &Compiler<'_>,
        group: &[&Member],
        is_alone: bool,
    ) -> Attempt<(Linked, Arc<Linkage>)> {
        let units: Vec<&Unit> = group.iter().map(|member| &member.unit).collect();
        let first = &group[0].file;
        let linked = self.job.isolated(&first.path, || match self.job.annotations {
            Annotations::Needed => compiler.link(&units).map(|it| (it, Linkage::default())),
            Annotations::Ignored => compiler.link_scanned(&units, !is_alone),
        });
        let (program, linkage) = linked.map_err(|mut errors| {
            for error in errors.iter_mut().filter(|error| error.span.file == FileId::NONE) {
                error.span = about_file(self.job.sources, &first.path, "").span;
            }
            errors
        })?;
        let (mut linked, linkage) = (Linked::new(program, first.clone()), Arc::new(linkage));
        linked.files.extend(group[1..].iter().map(|member| member.file.clone()));
        linked.flags = self.repeated_flags();
        let files = group.iter().map(|member| (member.file.path.clone(), member.native.clone()));
        let stubs = (0..group.len()).filter(|at| self.is_stubs(&group[*at].file.path)).collect();
        linked.reproducers =
            Some(Box::new(NativeBuild { files: files.collect(), stubs, linkage: linkage.clone() }));
        Ok((linked, linkage))
    }

    fn repeated_flags(&self) -> Arc<[String]> {
        let database = self.job.flags.database.iter();
        let database = database.flat_map(|path| ["-p".into(), path.display().to_string()]);
        let stubs = self.job.flags.stubs.iter().map(|path| format!("--stubs={}", path.display()));
        let unset = self.job.flags.unset_is_input.then(|| "--uninitialised=input".to_owned());
        database.chain(stubs).chain(unset).chain(words(&self.job)).collect()
    }
}

impl Builder for Project<'_> {
    fn listed(&self) -> Vec<PathBuf> {
        self.database.commands.iter().map(|command| command.file.clone()).collect()
    }

    fn takes_any_name(&self) -> bool {
        flags::named_language(&self.own) == Some("c")
    }

    fn build(&self, files: &[InputFile]) -> Built {
        let mut compiler = Compiler::new(self.job.sources, self.job.disk)
            .with_unset_as_input(self.job.flags.unset_is_input);
        if let Some(scan) = self.job.scan {
            let mut roles = Roles::default();
            (roles.allocators, roles.deallocators) =
                (scan.allocators.clone(), scan.deallocators.clone());
            compiler = compiler.for_scan(roles);
        }
        let mut files = self.with_flags(&self.with_stubs(files));
        if !files.iter().flat_map(|(_, variants)| variants).all(FileFlags::is_for_i386) {
            files.iter_mut().flat_map(|(_, variants)| variants).for_each(FileFlags::give_up_i386);
        }
        let mut built = Built::default();
        built.errors.extend(self.database.errors.iter().map(|error| (0, error.clone())));
        built.remarks = unfollowed_flags(files.iter().flat_map(|(_, variants)| variants));
        let compiled = files
            .par_iter()
            .with_max_len(1)
            .map(|(file, variants)| self.members(&compiler, file, variants));
        let (members, errors): (Vec<_>, Vec<_>) = compiled.unzip();
        for ((file, _), errors) in files.iter().zip(errors) {
            built.errors.extend(errors.into_iter().map(|error| (file.position, error)));
        }
        let groups = match self.job.scan {
            Some(_) => groups::for_scan(&members),
            None => groups::by_main(&members.iter().flatten().collect::<Vec<_>>()),
        };
        let linked: Vec<_> =
            groups.par_iter().map(|group| self.link(&compiler, group, groups.len() == 1)).collect();
        let (mut seen, mut stand_ins) = (Seen::default(), Vec::new());
        for program in linked {
            match program {
                Ok((mut linked, linkage)) => {
                    linked.repeated = seen.repeated_in(&linked.program, &linkage.origins);
                    stand_ins.extend_from_slice(&linkage.stand_ins);
                    built.programs.push(linked);
                }
                // They come after the errors of every file.
                Err(errors) => built.errors.extend(errors.into_iter().map(|it| (usize::MAX, it))),
            }
        }
        built
            .remarks
            .extend(self.job.scan.into_iter().flat_map(|scan| idle_roles(scan, &stand_ins)));
        built
    }
}

/// A name that is misspelt would otherwise be passed over in silence.
fn idle_roles(scan: &ScanFlags, stand_ins: &[(Name, Role)]) -> Vec<String> {
    let allocators = scan.allocators.iter().map(|name| ("--allocator", name, "gives a pointer"));
    let deallocators =
        scan.deallocators.iter().map(|name| ("--deallocator", name, "takes a pointer"));
    let is_idle = |name: &str| stand_ins.iter().all(|(used, _)| used.in_source() != name);
    let idle = allocators.chain(deallocators).filter(|(_, name, _)| is_idle(name));
    let remark = |(flag, name, does): (&str, &String, &str)| {
        format!("{flag} names `{}`, but no call of that name {does}.", safe_line(name))
    };
    idle.map(remark).collect()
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
