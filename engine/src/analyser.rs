//! The analyses, as a library sees them.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use gillie_gil::{Diagnostic, Kind, Name, Span, Surroundings, Value};
use gillie_solver::Solver;

use crate::{Digest, Outcome, Reads, RunEnd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analysis {
    Verify,
    Test,
    Scan,
}

/// When `test` joins paths that meet again. The other two are for checking one against the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Joining {
    #[default]
    WhenPathsMultiply,
    Always,
    Never,
}

/// When `test` infers the invariants of loops. The other two are for checking one against the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Induction {
    #[default]
    WhenLoopsAreLong,
    /// With no search beside it, so that a test is `ok` or `inconclusive`.
    Alone,
    Never,
}

/// Gives the bytes of the file that a program names.
pub type ReadFile = dyn Fn(&[u8]) -> std::io::Result<Vec<u8>> + Send + Sync;

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How often one path may fork at one command. Each analysis has its own default.
    pub unroll: Option<u32>,
    /// The time for one result. Each analysis has its own default; `run` has none.
    pub timeout: Option<Duration>,
    pub allow: Vec<Kind>,
    pub deny: Vec<Kind>,
    pub malloc_may_fail: bool,
    /// With `test` and `run`: whether an input says if opening, reading, writing or closing fails.
    pub io_may_fail: bool,
    /// With `test`: the most elements that each input has.
    pub input_size: Option<u32>,
    /// With `test`: the program's arguments, if they are not to be inputs.
    pub arguments: Option<Vec<Vec<u8>>>,
    /// With `test`: whether to fill in [`Outcome::examples`].
    pub examples: bool,
    /// With `run`: what the program is given, in place of what its [`World`] has.
    pub surroundings: Surroundings,
    /// With `run`: the files that the program can read.
    pub read_file: Option<Arc<ReadFile>>,
    /// Whether each result of `test` stops at its first error.
    pub fail_fast: bool,
    pub joining: Joining,
    pub induction: Induction,
    /// The entry point of `test` and `run`, in place of `main`.
    pub entry: Option<String>,
    /// Whether to fill in [`Outcome::summary`].
    pub summaries: bool,
    /// Whether to record states, and what a proof or a scan reached, which costs time.
    pub record: bool,
    /// Whether to fill in [`Outcome::reads`].
    pub records_reads: bool,
    /// Set it to end all work soon; unfinished results are inconclusive.
    pub interrupt: Arc<AtomicBool>,
    /// Share one between programs to share its cache and statistics.
    pub solver: Arc<Solver>,
}

/// Something that gets a result of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub name: Name,
    pub span: Span,
    /// A lemma and a procedure may have one name.
    pub is_lemma: bool,
}

/// What a concrete run reads and writes.
pub struct World<'a> {
    /// The values of the symbolic inputs, in order.
    pub inputs: Vec<Value>,
    /// The program's name, then its arguments.
    pub arguments: Vec<Vec<u8>>,
    pub stdin: &'a mut dyn Read,
    pub stdout: &'a mut dyn Write,
    pub stderr: &'a mut dyn Write,
}

/// A program that is ready to be analysed, over whichever memory model it names.
pub trait Analyser: Send + Sync {
    /// What the analysis gives results for, in the program's order.
    fn targets(
        &self,
        analysis: Analysis,
        options: &Options,
    ) -> Result<Vec<Target>, Vec<Diagnostic>>;

    /// One outcome for each of `targets`, in their order. It works in the current rayon pool, and
    /// calls `progress` as each is finished.
    fn analyse(
        &self,
        analysis: Analysis,
        targets: &[Target],
        options: &Options,
        progress: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome>;

    /// Executes the entry point concretely.
    fn run(&self, world: World<'_>, options: &Options) -> RunEnd;

    /// Whether all that an earlier result read, of any program, is the same in this one. Its verdict
    /// and findings then still hold, though their places may have moved.
    fn is_unchanged(&self, _reads: &Reads, _options: &Options) -> bool {
        false
    }

    /// A hash of a target and of all the code and logic that it can reach.
    fn fingerprint(&self, _target: &Target) -> Option<Digest> {
        None
    }

    /// For each of `targets`, whether it is one of `from` or one of those may use it.
    fn are_reached(&self, _from: &[Target], targets: &[Target]) -> Vec<bool> {
        vec![true; targets.len()]
    }
}

impl Target {
    pub(crate) fn of_procedure(procedure: &gillie_gil::Procedure) -> Target {
        Target { name: procedure.name.clone(), span: procedure.span, is_lemma: false }
    }
}
