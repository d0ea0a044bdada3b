//! Chooses the results that the user asked for, and has the engine work them out.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use gillie_engine::{Analyser, Analysis, Options, Outcome, Target};
use gillie_frontend::about_file;
use gillie_frontend::isolated;
use gillie_gil::{Diagnostic, Sources, Span};
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::arguments::Shard;
use crate::input::{Compiled, placed_in};
use crate::progress;
use crate::terminal::safe_line;

/// A program that is ready, and the results wanted from it.
pub struct Job<'a> {
    pub compiled: &'a Compiled,
    pub analyser: Box<dyn Analyser>,
    pub targets: Vec<Target>,
}

/// One analysis of some programs.
pub struct Plan<'a> {
    analysis: Analysis,
    options: &'a Options,
    sources: &'a Sources,
    pub jobs: Vec<Job<'a>>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Plan<'a> {
    /// Plans every result of every program.
    pub fn new(
        analysis: Analysis,
        programs: &'a [Compiled],
        options: &'a Options,
        sources: &'a Sources,
    ) -> Plan<'a> {
        let mut plan = Plan { analysis, options, sources, jobs: Vec::new(), errors: Vec::new() };
        let programs = with_entry(programs, options.entry.as_deref());
        let jobs: Vec<_> = programs.par_iter().map(|compiled| plan.job(compiled)).collect();
        for job in jobs {
            match job {
                Ok(job) => plan.jobs.push(job),
                Err(errors) => plan.errors.extend(errors),
            }
        }
        plan
    }

    fn job(&self, compiled: &'a Compiled) -> Result<Job<'a>, Vec<Diagnostic>> {
        let job = isolated(|| {
            let analyser = gillie_memory_models::load(compiled.program.clone())?;
            let mut targets = analyser.targets(self.analysis, self.options)?;
            targets.retain(|target| !compiled.repeated.contains(&target.name));
            Ok(Job { compiled, analyser, targets })
        });
        let job = job.unwrap_or_else(|why| Err(vec![Diagnostic::new(Span::NONE, why.to_string())]));
        job.map_err(|errors| placed_in(self.sources, compiled.path(), errors))
    }

    pub fn size(&self) -> usize {
        self.jobs.iter().map(|job| job.targets.len()).sum()
    }

    /// Keeps the results with these names, and refuses a name that no result has.
    pub fn keep_only(&mut self, names: &[String]) {
        let all = self.jobs.iter().flat_map(|job| &job.targets).map(|it| it.name.in_source());
        // A file that could not be read may well hold the name.
        if self.errors.is_empty() {
            for name in names.iter().filter(|name| !all.clone().any(|known| known == *name)) {
                let message = format!("--only names `{name}`, but there is no such result");
                self.errors
                    .push(Diagnostic::new(Span::NONE, message).suggesting(name, all.clone()));
            }
        }
        self.retain(|target| names.iter().any(|name| name == target.name.in_source()));
    }

    /// Gives one result to a function that several programs share, unless it reaches different
    /// code in them.
    pub fn merge_shared(&mut self) {
        let is_linked = |job: &Job| job.compiled.language.shares_code();
        let is_main = self.analysis == Analysis::Test && self.options.entry.is_none();
        if is_main || self.jobs.iter().filter(|job| is_linked(job)).count() < 2 {
            return;
        }
        let identities = self.jobs.par_iter().map(|job| {
            let identities = job.targets.iter().map(|it| (it.span, job.analyser.fingerprint(it)));
            identities.collect::<Vec<_>>()
        });
        let mut seen = HashSet::new();
        let identities = identities.collect::<Vec<_>>();
        for (job, identities) in self.jobs.iter_mut().zip(identities) {
            let mut is_kept: Vec<bool> =
                identities.into_iter().map(|it| it.1.is_none() || seen.insert(it)).collect();
            if self.analysis == Analysis::Verify {
                // A proof lists what it uses as assumed, unless that is proved beside it.
                let kept = job.targets.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept);
                let kept: Vec<Target> = kept.map(|(target, _)| target.clone()).collect();
                is_kept = job.analyser.are_reached(&kept, &job.targets);
            }
            let mut is_kept = is_kept.into_iter();
            job.targets.retain(|_| is_kept.next() == Some(true));
        }
    }

    /// Copies of one function go to one share, where their results can be merged.
    pub fn keep_shard(&mut self, shard: Shard) {
        let mut positions = HashMap::new();
        self.retain(|target| {
            let next = positions.len();
            shard.holds(
                *positions.entry((target.name.in_source().to_owned(), target.span)).or_insert(next),
            )
        });
    }

    /// Asks about each result once, in the order of the report.
    fn retain(&mut self, mut keep: impl FnMut(&Target) -> bool) {
        self.jobs.iter_mut().for_each(|job| job.targets.retain(&mut keep));
    }

    /// The outcomes with their programs, in the order of the report, and all errors.
    /// It tells of each outcome as soon as that is known.
    pub fn execute(
        self,
        bar: &ProgressBar,
        tell: &(dyn Fn(&Compiled, &Outcome) + Sync),
    ) -> (Vec<(&'a Compiled, Outcome)>, Vec<Diagnostic>) {
        progress::begin(bar, "analysing", self.size());
        let Plan { analysis, options, sources, jobs, mut errors } = self;
        let jobs = jobs.into_par_iter().with_max_len(1).filter(|job| !job.targets.is_empty());
        let done = jobs.map(|job| {
            let finished = |outcome: &Outcome| {
                tell(job.compiled, outcome);
                bar.set_message(safe_line(outcome.name.in_source()));
                bar.inc(1);
            };
            let work = || job.analyser.analyse(analysis, &job.targets, options, &finished);
            (job.compiled, isolated(work))
        });
        let mut all = Vec::new();
        for (compiled, outcomes) in done.collect::<Vec<_>>() {
            match outcomes {
                Ok(outcomes) => all.extend(outcomes.into_iter().map(|outcome| (compiled, outcome))),
                Err(why) => errors.push(about_file(sources, compiled.path(), why)),
            }
        }
        let mut seen = HashSet::new();
        all.retain(|(_, outcome)| seen.insert(gist(outcome)));
        (all, errors)
    }
}

/// Every file that includes a header has its own copy of its `static` functions. Copies whose
/// outcomes have the same gist are one result.
fn gist(outcome: &Outcome) -> impl Eq + Hash + use<> {
    let findings: Vec<_> = outcome.findings.iter().map(|it| (it.kind, it.span)).collect();
    let caveats = (outcome.trusted.clone(), outcome.allowed.clone(), outcome.bounded.clone());
    let caveats = (caveats, outcome.assumptions.clone());
    (outcome.name.in_source().to_owned(), outcome.span, outcome.verdict.name(), findings, caveats)
}

/// The programs that define the entry point. If none does, the first, so that the engine says so.
fn with_entry<'a>(programs: &'a [Compiled], entry: Option<&str>) -> Vec<&'a Compiled> {
    let chosen = programs.iter().filter(|it| entry.is_none_or(|entry| it.defines(entry)));
    let chosen: Vec<_> = chosen.collect();
    if chosen.is_empty() { programs.iter().take(1).collect() } else { chosen }
}
