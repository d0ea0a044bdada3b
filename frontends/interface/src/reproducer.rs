//! Files that show a finding again with the language's own tools, and without gillie.

use std::path::{Path, PathBuf};

use gillie_gil::{Domain, Kind, Name, Program, Sources, Surroundings, Value};

/// Writes the reproducers of one program.
pub trait Reproduce: Send + Sync {
    fn reproducer(&self, case: &Case<'_>) -> Reproducer;

    /// Whether it can stage a [`Case::scene`].
    fn stages_scenes(&self) -> bool {
        false
    }
}

/// One finding, with all that it takes to meet it again.
#[non_exhaustive]
pub struct Case<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub kind: Kind,
    /// One line that says what was found, and where.
    pub title: String,
    /// The function to start in, unless it is `main`.
    pub entry: Option<&'a str>,
    pub inputs: Vec<Input>,
    pub surroundings: Surroundings,
    /// Whether inputs say if calls that open, read, write or close fail.
    pub io_may_fail: bool,
    /// For a finding of a scan, what else its run was given.
    pub scene: Option<Scene>,
    /// The command that shows it in gillie.
    pub run_command: String,
    /// The folder to write in, and the name that the reproducer's own files start with.
    pub folder: &'a Path,
    pub name: String,
}

impl<'a> Case<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, kind: Kind, folder: &'a Path) -> Self {
        let (title, entry, inputs, scene, run_command, name) = Default::default();
        let (surroundings, io_may_fail) = Default::default();
        Case {
            surroundings,
            io_may_fail,
            program,
            sources,
            kind,
            title,
            entry,
            inputs,
            scene,
            run_command,
            folder,
            name,
        }
    }

    /// The path of the reproducer's file with this suffix.
    pub fn file(&self, suffix: &str) -> PathBuf {
        self.folder.join(format!("{}{suffix}", self.name))
    }
}

/// The memory that a procedure starts from, and what code with no body does. A pointer's block is the
/// position, from 1, of a global or else a procedure of the program. Higher ones are made by the run,
/// and the rest are the caller's.
pub struct Scene {
    pub procedure: Name,
    pub arguments: Vec<Value>,
    pub before: Vec<Resource>,
    pub calls: Vec<StubbedCall>,
}

/// An instance of a core predicate of the memory model.
pub struct Resource {
    pub predicate: &'static str,
    pub ins: Vec<Value>,
    pub outs: Vec<Value>,
}

pub struct StubbedCall {
    pub caller: Name,
    pub callee: Value,
    pub arguments: Vec<Value>,
    pub result: Value,
    /// What is in memory afterwards.
    pub after: Vec<Resource>,
}

pub struct Input {
    pub name: String,
    pub value: Value,
    pub domain: Domain,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A parameter of the entry point.
    Parameter,
    /// The program asked for it.
    Asked,
    /// Whether an allocation fails.
    Allocation,
    /// Memory that was never set, which no native program can be given.
    Unset,
}

pub struct Reproducer {
    pub path: PathBuf,
    pub text: String,
    /// Files that all reproducers in the folder share, each with its text.
    pub support: Vec<(PathBuf, String)>,
}
