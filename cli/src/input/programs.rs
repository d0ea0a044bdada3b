//! Compiles files and links them into programs.

use std::cell::LazyCell;
use std::sync::Arc;

use gillie_c::{Archive, Compiler, Unit};
use gillie_gil::{Checker, Diagnostic, Program, Sources};
use indicatif::ProgressBar;
use rayon::prelude::*;

use super::{Disk, InputFile, about_file};
use crate::language::Language;
use crate::{progress, threads};

/// A well-formed program.
pub struct Compiled {
    pub program: Program,
    /// What it is made of. The first is the file that defines `main`, if one does.
    pub files: Vec<Arc<InputFile>>,
}

/// Whether a malformed annotation in C is an error. Other tools use the same kind of comment, so
/// it is one only where specifications matter.
#[derive(Clone, Copy, PartialEq)]
pub enum Annotations {
    Needed,
    Ignored,
}

enum Piece {
    Whole(Program),
    Unit(Box<Unit>),
}

type Attempt<T> = Result<T, Vec<Diagnostic>>;

/// The programs that can be made, in the order of their first files, and the errors of the rest.
pub fn compile(
    files: &[InputFile],
    annotations: Annotations,
    sources: &Sources,
    disk: &Disk,
    bar: &ProgressBar,
) -> (Vec<Compiled>, Vec<Diagnostic>) {
    progress::begin(bar, "compiling", files.len());
    let front_ends = FrontEnds {
        sources,
        disk,
        annotations,
        c: Compiler::new(sources, disk),
        checker: Checker::default(),
    };
    let pieces = files.par_iter().with_max_len(1).map(|file| front_ends.piece(file));
    let pieces: Vec<_> = pieces.inspect(|_| bar.inc(1)).collect();

    let mut errors = Vec::new();
    let mut compiled = Vec::new();
    for (file, piece) in files.iter().zip(pieces) {
        match piece {
            Ok(piece) => compiled.push((Arc::new(file.clone()), piece)),
            Err(found) => errors.extend(found),
        }
    }
    let groups = groups(&compiled);
    let linked: Vec<_> = groups.par_iter().map(|group| front_ends.program(group)).collect();
    let programs =
        linked.into_iter().filter_map(|it| it.map_err(|found| errors.extend(found)).ok());
    (programs.collect(), errors)
}

type Member = (Arc<InputFile>, Piece);

fn unit_of(member: &Member) -> Option<&Unit> {
    match &member.1 {
        Piece::Unit(unit) => Some(unit),
        Piece::Whole(_) => None,
    }
}

/// Each While or GIL file alone, and each C file that defines `main` with those that define none.
///
/// The first such program has all of those, so that each gets its results. The others have only the
/// ones that bear on them.
fn groups(members: &[Member]) -> Vec<Vec<&Member>> {
    let has_main = |member: &Member| unit_of(member).map(Unit::defines_main);
    let shared: Vec<_> = members.iter().filter(|member| has_main(member) == Some(false)).collect();
    let archive = LazyCell::new(|| {
        Archive::new(&shared.iter().copied().filter_map(unit_of).collect::<Vec<_>>())
    });
    let any_main = members.iter().any(|member| has_main(member) == Some(true));
    let mut is_shared_placed = false;
    let groups = members.iter().filter_map(|member| {
        let Some(unit) = unit_of(member) else { return Some(vec![member]) };
        if any_main && !unit.defines_main() {
            return None;
        }
        match (any_main, std::mem::replace(&mut is_shared_placed, true)) {
            (true, false) => Some([&[member], &shared[..]].concat()),
            (true, true) => {
                let needed = archive.needed_by(unit).into_iter().map(|position| shared[position]);
                Some([member].into_iter().chain(needed).collect())
            }
            (false, is_placed) => (!is_placed).then(|| shared.clone()),
        }
    });
    groups.collect()
}

struct FrontEnds<'a> {
    sources: &'a Sources,
    disk: &'a Disk,
    annotations: Annotations,
    c: Compiler<'a>,
    checker: Checker,
}

impl FrontEnds<'_> {
    fn isolated<T>(&self, file: &InputFile, work: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
        threads::isolated(work).map_err(|why| vec![about_file(self.sources, &file.path, why)])?
    }

    fn piece(&self, file: &InputFile) -> Attempt<Piece> {
        let refuse = |why: String| vec![about_file(self.sources, &file.path, why)];
        let text = self.disk.text(&file.path).map_err(refuse)?;
        // Builds often hold an empty C file, which is no mistake.
        if text.trim().is_empty() && (file.named || file.language != Language::C) {
            return Err(refuse("this file is empty".into()));
        }
        let add = || self.sources.add(file.path.to_string_lossy(), text.as_str());
        self.isolated(file, || match file.language {
            Language::While => {
                let id = add();
                let program = gillie_while::compile(id, &text)?;
                let is_needed = self.annotations == Annotations::Needed;
                let errors = is_needed.then(|| gillie_while::annotation_errors(id, &text));
                errors.filter(|errors| !errors.is_empty()).map_or(Ok(Piece::Whole(program)), Err)
            }
            Language::Gil => gillie_gil_parser::parse(add(), &text).map(Piece::Whole),
            Language::C => {
                let unit = self.c.compile_with(&file.path, &file.flags.settings)?;
                if self.annotations == Annotations::Needed && !unit.annotation_errors().is_empty() {
                    return Err(unit.annotation_errors().to_vec());
                }
                Ok(Piece::Unit(unit.into()))
            }
        })
    }

    fn program(&self, group: &[&Member]) -> Attempt<Compiled> {
        let (first, piece) = group[0];
        self.isolated(first, || {
            let units = group.iter().copied().filter_map(unit_of);
            let program = match piece {
                Piece::Whole(program) => program.clone(),
                Piece::Unit(_) if self.annotations == Annotations::Needed => {
                    self.c.link(&units.collect::<Vec<_>>())?
                }
                Piece::Unit(_) => self.c.link_code(&units.collect::<Vec<_>>())?,
            };
            let errors = self.checker.check(&program);
            let files = group.iter().map(|(file, _)| file.clone()).collect();
            if errors.is_empty() { Ok(Compiled { program, files }) } else { Err(errors) }
        })
        .map_err(|errors| super::placed_in(self.sources, &first.path, errors))
    }
}

impl Compiled {
    pub fn language(&self) -> Language {
        self.files[0].language
    }

    pub fn path(&self) -> &std::path::Path {
        &self.files[0].path
    }

    /// Whether the user's code gives a body to a function of this name.
    pub fn defines(&self, name: &str) -> bool {
        let mut own = self.program.procedures.iter().filter(|it| it.body.is_some() && !it.library);
        own.any(|procedure| procedure.name.in_source() == name)
    }
}
