//! `gillie verify`, `gillie test` and `gillie scan`.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use gillie_engine::{Analysis, Options, Outcome, Verdict};
use gillie_frontend::{Annotations, Disk, Job, ScanFlags};
use gillie_gil::{Diagnostic, Sources, Span};
use gillie_solver::Solver;
use indicatif::ProgressBar;

use super::Status;
use crate::analysis::Plan;
use crate::arguments::{CheckFlags, Leavings};
use crate::error::Error;
use crate::error::Fallible;
use crate::input::{self, Compiled, Loaded, placed_in};
use crate::interrupt::{self, Known};
use crate::language::Languages;
use crate::output::Writer;
use crate::report::{self, Describer, Report, Statistics};
use crate::repro::Reproducers;
use crate::terminal::{self, Style};
use crate::{progress, threads};

/// What just one of the commands tells a front end, or writes.
#[derive(Default)]
pub struct OwnFlags {
    pub scan: Option<ScanFlags>,
    pub is_test: bool,
    pub leavings: Leavings,
}

pub fn check(
    languages: Languages,
    analysis: Analysis,
    flags: &CheckFlags,
    own: OwnFlags,
    set_own_options: impl FnOnce(&mut Options),
) -> Status {
    let mut options = flags.execution.options()?;
    options.unroll = flags.unroll;
    set_own_options(&mut options);
    (options.record, options.examples) = (flags.html.is_some(), own.leavings.tests.is_some());
    if let Some(solver) = solver_under_test()? {
        options.solver = Arc::new(solver);
    }
    interrupt::stop_on_ctrl_c(options.interrupt.clone());

    crate::allocator::prepare_refusal(|error| {
        let report =
            Report { analysis: Some(analysis), ..Report::of_errors(&[error], &Sources::default()) };
        report.render(flags.input.format, Style::of(&std::io::stdout()))
    });

    let pool = threads::pool(flags.input.jobs)?;
    let session = Session {
        languages,
        analysis,
        flags,
        options,
        own,
        sources: Sources::default(),
        known: Known::default(),
    };
    let done = progress::showing(|bar| {
        let give_up = || session.give_up(bar);
        interrupt::supervised(&pool, &session.options.interrupt, || session.work(bar), give_up)
    });
    let (report, written) = done.ok_or(Error::NoReport)??;
    session.print(&report)?;
    // The process is about to end, which frees everything at once.
    std::mem::forget((session, pool));
    written.map(|()| report.exit_status())
}

/// `GILLIE_SOLVER` lets the test suite put a solver that doubts or fails under the whole tool.
fn solver_under_test() -> Fallible<Option<Solver>> {
    const PERCENT_UNDECIDED: u8 = 20;
    let Ok(choice) = std::env::var("GILLIE_SOLVER") else { return Ok(None) };
    match choice.strip_prefix("flaky:").map(str::parse) {
        Some(Ok(seed)) => Ok(Some(Solver::flaky(seed, PERCENT_UNDECIDED))),
        None if choice == "checking" => Ok(Some(Solver::checking())),
        _ => Err(Error::UnknownSolver),
    }
}

struct Session<'a> {
    languages: Languages,
    analysis: Analysis,
    flags: &'a CheckFlags,
    options: Options,
    own: OwnFlags,
    sources: Sources,
    known: Known,
}

impl Session<'_> {
    fn print(&self, report: &Report) -> Fallible<()> {
        terminal::print(&report.render(self.flags.input.format, Style::of(&std::io::stdout())))
    }

    /// Prints the results that are finished, and ends the process.
    fn give_up(&self, bar: &ProgressBar) {
        let known = self.known.hold();
        let mut report = Report { analysis: Some(self.analysis), ..known.report(&self.sources) };
        report.interrupted();
        bar.finish_and_clear();
        let status = self.print(&report).map_or(crate::BAD_INPUT, |()| report.exit_status());
        std::process::exit(status.into());
    }

    /// The report, and whether the files that go with it could be written.
    fn work(&self, bar: &ProgressBar) -> Fallible<(Report, Fallible<()>)> {
        let Session { languages, analysis, flags, options, own, sources, known } = self;
        let mut statistics = Statistics::start();
        let (disk, build_flags) = (Disk::default(), flags.input.build_flags());
        let mut job = Job::new(sources, &disk, &build_flags);
        (job.scan, job.is_test) = (own.scan.as_ref(), own.is_test);
        if *analysis != Analysis::Verify {
            job.annotations = Annotations::Ignored;
        }
        let Loaded { programs, errors, mut remarks } =
            input::load(*languages, &flags.input.paths, job, bar);
        let writer = self.writer(&disk)?;
        statistics.end_phase("compile");

        let plan = self.plan(&programs, errors, &mut remarks);
        statistics.end_phase("load");
        for job in &plan.jobs {
            known.plan(job.targets.iter().map(|target| (job.compiled.language, target.clone())));
        }
        let finished =
            |compiled: &Compiled, outcome: &Outcome| known.finish(compiled.language, outcome);
        let (outcomes, mut errors) = plan.execute(bar, &finished);
        statistics.end_phase("analyse");

        let disagreements = options.solver.disagreements().into_iter();
        errors.extend(
            disagreements.map(|it| Diagnostic::new(Span::NONE, format!("Z3 disagrees: {it}"))),
        );
        let is_proved = |(_, outcome): &&(&Compiled, Outcome)| {
            *analysis == Analysis::Verify && outcome.verdict != Verdict::Failed
        };
        let caveats = outcomes.iter().filter(is_proved);
        for caveat in caveats.filter_map(|(compiled, _)| compiled.language.unchecked_by_proofs()) {
            if !remarks.iter().any(|remark| remark == caveat) {
                remarks.push(caveat.into());
            }
        }
        let mut report =
            Report { analysis: Some(*analysis), remarks, ..Report::of_errors(&errors, sources) };
        for (compiled, outcome) in &outcomes {
            report
                .results
                .push(Describer { sources, language: compiled.language }.outcome(outcome));
        }
        if *analysis == Analysis::Test {
            for (result, share) in report.results.iter_mut().zip(report::shares(&outcomes, sources))
            {
                result.coverage = Some(share).filter(|share| share.lines > 0);
            }
        }
        if options.interrupt.load(Ordering::Relaxed) {
            report.interrupted();
        }
        let writing = known.hold();
        let written = self.write_files(&writer, &outcomes, &mut report);
        drop(writing);
        statistics.end_phase("report");
        if flags.stats {
            statistics.count(outcomes.iter().map(|(_, outcome)| outcome), &options.solver);
            report.statistics = Some(statistics);
        }
        std::mem::forget(outcomes);
        std::mem::forget(programs);
        Ok((report, written))
    }

    /// Refuses outputs that cannot be written, once the headers are known and before the analysis.
    fn writer(&self, disk: &Disk) -> Fallible<Writer> {
        let CheckFlags { html, repro, .. } = self.flags;
        let Leavings { tests, lcov } = &self.own.leavings;
        let writes = [html, repro, tests, lcov].iter().any(|output| output.is_some());
        let writer = Writer { inputs: if writes { disk.inputs() } else { Vec::new() } };
        repro.iter().chain(tests).try_for_each(|folder| writer.check_folder(folder))?;
        html.iter().chain(lcov).try_for_each(|file| writer.check_file(file, self.languages))?;
        Ok(writer)
    }

    fn plan<'a>(
        &'a self,
        programs: &'a [Compiled],
        unreadable: Vec<Diagnostic>,
        remarks: &mut Vec<String>,
    ) -> Plan<'a> {
        let mut plan = Plan::new(self.analysis, programs, &self.options, &self.sources);
        plan.errors.splice(0..0, unreadable);
        let lack = match self.analysis {
            Analysis::Verify => "nothing to verify: there is no specification and no lemma",
            Analysis::Test => "nothing to test: there is no `main`, and no parameterless `test_…`",
            Analysis::Scan => "nothing to scan: no function has a body",
        };
        let is_all_idle = plan.size() == 0 && plan.errors.is_empty();
        for job in plan
            .jobs
            .iter()
            .filter(|job| job.targets.is_empty() && job.compiled.repeated.is_empty())
        {
            let path = job.compiled.path();
            if is_all_idle {
                let error = Diagnostic::new(Span::NONE, lack).with_help(self.other_commands());
                plan.errors.extend(placed_in(&self.sources, path, vec![error]));
            } else {
                remarks.push(format!("{} has {lack}.", path.display()));
            }
        }
        if !self.flags.only.is_empty() {
            plan.keep_only(&self.flags.only);
        }
        plan.merge_shared();
        if let Some(shard) = self.flags.shard {
            plan.keep_shard(shard);
        }
        plan
    }

    fn other_commands(&self) -> &'static str {
        match self.analysis {
            Analysis::Verify => "`gillie test` and `gillie scan` need no specifications",
            Analysis::Test => "name a function with --entry, or try `gillie scan`",
            Analysis::Scan => "name the files that define the functions",
        }
    }

    fn write_files(
        &self,
        writer: &Writer,
        outcomes: &[(&Compiled, Outcome)],
        report: &mut Report,
    ) -> Fallible<()> {
        let Session { analysis, options, own, sources, .. } = self;
        let reproducers = |folder| {
            Reproducers::new(folder, writer, *analysis, options, own.scan.as_ref(), sources)
        };
        if let Some(folder) = &own.leavings.tests {
            let mut reproducers = reproducers(folder);
            for ((compiled, outcome), result) in outcomes.iter().zip(&mut report.results) {
                result.tests = reproducers.write_examples(compiled, outcome)?;
            }
        }
        if let Some(file) = &own.leavings.lcov {
            writer.write(file, report::Coverage::of(outcomes, sources).lcov())?;
        }
        if let Some(folder) = &self.flags.repro {
            let mut reproducers = reproducers(folder);
            for ((compiled, outcome), result) in outcomes.iter().zip(&mut report.results) {
                for (finding, notice) in outcome.findings.iter().zip(&mut result.notices) {
                    notice.reproducer = reproducers.write(compiled, outcome, finding, notice)?;
                }
            }
        }
        if let Some(page) = &self.flags.html {
            let coverage = report::Coverage::of(outcomes, &self.sources);
            writer.write(page, report::html(report, &coverage))?;
        }
        Ok(())
    }
}
