//! `test`: symbolic execution of a whole program.
//!
//! A test begins as one [search](search) that follows each path alone, which is fastest while paths
//! are few. Once its forks show that they multiply, a second search starts from the first fork, and
//! joins paths where they meet again. The two then take turns, and the first to account for every
//! execution gives the result. So a join that makes a query too hard, or makes a value symbolic
//! that had to be concrete, only costs time.
//!
//! Beside them, [probes](probes) run the program on inputs that are longer than a search gets to.
//!
//! Where a loop is long, [induction](crate::induction) is tried once. If it shows that there is no
//! fault, the searches end soon after.
//!
//! Every choice here depends on counts, and none on the clock or the threads.

mod circles;
mod discoveries;
mod endings;
mod explorer;
mod frontier;
mod guards;
mod mutations;
mod outline;
mod patterns;
mod probes;
mod pumps;
mod region;
mod revisits;
mod search;
mod sources;
mod trials;
mod turn;
mod visits;
mod witnesses;

use std::time::Duration;

use gillie_solver::Path;

use explorer::Explorer;
use probes::Prober;
use search::Search;
use turn::{Caution, Test};

use crate::budget::Budget;
use crate::code::Code;
use crate::context::Purpose;
use crate::entry::EntryPoint;
use crate::execution::{Answers, Given, Setting, State, Trail};
use crate::findings::{Ledger, Names};
use crate::footprint::Journal;
use crate::induction::{self, Safety};
use crate::{
    Analysis, Context, Example, Finding, Induction, Joining, Memory, Options, Outcome, Target,
};

/// Unless the user sets a time, a test that has failed goes on for at most this long.
const AFTER_FAILURE: Duration = Duration::from_secs(10);
/// And for at most this much work, if it reads input of no stated size.
const WORK_AFTER_FAILURE: i64 = 10_000;
/// A search that ends within this much work is not held up by probes.
const WORK_BEFORE_PROBES: i64 = 2_000;
/// After so much work induction is tried, though no loop has shown itself to be long.
const WORK_BEFORE_INDUCTION: i64 = 1 << 15;
/// After a proof the searches go on for so much work, for the lines that they reach.
const WORK_AFTER_PROOF: i64 = 1 << 10;

pub(crate) fn test<M: Memory>(
    code: &Code<M>,
    entry: EntryPoint,
    target: &Target,
    options: &Options,
) -> Outcome {
    let (budget, journal) =
        (Budget::start(options, Budget::USUAL), Journal::new(options.records_reads));
    let path = Path::new(options.solver.clone(), budget.deadline);
    let (ledger, examples) =
        match Setting::with_globals(code, Context::new(path, Purpose::WholeProgram)) {
            Ok(mut setting) => {
                setting.cx.journal = journal.clone();
                let start = setting.memory.clone();
                let parameters = entry
                    .parameters(code)
                    .map(|(name, domain)| Given::symbolic_parameter(&mut setting.cx, name, domain))
                    .collect();
                let first = entry.start(code, setting, parameters).map(Explorer::new);
                let (answers, place) = (Answers::new(options, false), target.span);
                let caution = Caution::default();
                explore(
                    Test { code, entry, place, options, budget, start, answers, caution },
                    first,
                )
            }
            Err((span, fault)) => {
                let (mut ledger, finding) =
                    (Ledger::default(), Names::none().finding(&fault, span));
                ledger.add(&Trail::default(), Finding { confirmed: finding.is_error, ..finding });
                (ledger, Vec::new())
            }
        };
    Outcome {
        examples,
        footprint: journal.footprint(),
        ..ledger.outcome(Analysis::Test, target, options)
    }
}

/// The searches of one test, and its probes.
struct Campaign<'c, M: Memory> {
    plain: Search<'c, M>,
    joining: Option<Search<'c, M>>,
    prober: Prober,
    /// Where the test starts, until induction has been tried from there.
    start: Option<State<'c, M>>,
    /// What induction showed, and after how much work.
    safety: Option<(Safety, i64)>,
}

impl<'c, M: Memory> Campaign<'c, M> {
    fn searches(&self) -> impl Iterator<Item = &Search<'c, M>> {
        std::iter::once(&self.plain).chain(&self.joining)
    }

    fn searches_mut(&mut self) -> impl Iterator<Item = &mut Search<'c, M>> {
        std::iter::once(&mut self.plain).chain(&mut self.joining)
    }

    fn work(&self) -> i64 {
        self.searches().map(|search| search.work).sum()
    }

    fn has_failed(&self, options: &Options) -> bool {
        self.searches().any(Search::has_failed) || self.prober.has_failed(options)
    }

    fn probe(&mut self, test: &Test<'c, M>) {
        if test.options.fail_fast && self.has_failed(test.options) {
            return;
        }
        for search in std::iter::once(&mut self.plain).chain(&mut self.joining) {
            self.prober.feed(test, &mut search.witnesses);
        }
        self.prober.run(test, self.work());
    }

    fn try_induction(&mut self, test: &Test<'c, M>) {
        if let Some(start) = self.start.take() {
            let safety = induction::prove(start, &test.answers, test.budget.third());
            self.safety = safety.map(|safety| (safety, self.work()));
        }
    }

    /// The proof that there is no fault, if nothing is left open beside it.
    fn proof(&self, options: &Options) -> Option<&(Safety, i64)> {
        self.safety.as_ref().filter(|(safety, _)| {
            self.searches().any(|it| it.completes(safety, options)) && !self.has_failed(options)
        })
    }

    /// Goes on until there is a result, and says whether the joining search has it. Else the test must
    /// start again, with more caution.
    fn run(&mut self, test: &mut Test<'c, M>) -> Result<bool, Caution> {
        let options = test.options;
        // How far the joining search is ahead of its share of the work.
        let mut lead: i64 = 0;
        let mut failed_at = None;
        loop {
            match self.joining.as_mut().filter(|search| lead <= 0 && !search.is_exhausted()) {
                Some(search) => lead += search.wave(test) * search.handicap(&self.plain),
                None => lead -= self.plain.wave(test) * Search::<M>::PAR,
            }
            let caution = self.searches().fold(test.caution, |all, search| search.caution(all));
            if caution != test.caution {
                return Err(caution);
            }
            let (work, reads_sources) = (self.work(), self.plain.reads_sources());
            if reads_sources
                && work >= WORK_BEFORE_PROBES
                && !self.searches().any(Search::is_complete)
            {
                self.probe(test);
            }
            if failed_at.is_none() && self.has_failed(options) {
                failed_at = Some(work);
                if options.timeout.is_none() {
                    test.budget = test.budget.at_most(AFTER_FAILURE);
                }
            }
            let is_endless =
                reads_sources && options.input_size.is_none() && options.timeout.is_none();
            let has_enough = failed_at.is_some_and(|then| {
                options.fail_fast || is_endless && work > then + WORK_AFTER_FAILURE
            });
            let is_proved =
                self.proof(options).is_some_and(|(_, then)| work > then + WORK_AFTER_PROOF);
            if has_enough || is_proved || self.searches().any(Search::is_out_of_time) {
                let joining = self.joining.as_ref();
                return Ok(joining.is_some_and(|it| {
                    it.is_exhausted() || it.has_failed() || it.is_out_of_time()
                }));
            }
            if failed_at.is_none() {
                self.searches_mut().for_each(Search::raise_bound);
            }
            let is_long = self.plain.has_long_loop() || work >= WORK_BEFORE_INDUCTION;
            if is_long && failed_at.is_none() && !self.searches().any(Search::is_complete) {
                self.try_induction(test);
            }
            if self.plain.is_exhausted() {
                return Ok(false);
            }
            match &self.joining {
                Some(it)
                    if it.is_exhausted() && (failed_at.is_some() || it.outdoes(&self.plain)) =>
                {
                    return Ok(true);
                }
                None => {
                    let first = self.plain.start_for_joining();
                    self.joining = first.map(|first| Search::new(Some(first), true, options));
                    lead = 0;
                }
                _ => {}
            }
        }
    }
}

fn explore<'c, M: Memory>(
    mut test: Test<'c, M>,
    first: Option<Box<Explorer<'c, M>>>,
) -> (Ledger, Vec<Example>) {
    let options = test.options;
    let start = first.as_ref().map(|it| it.state.clone());
    let start = start.filter(|_| options.unroll.is_none() && options.induction != Induction::Never);
    let (mut campaign, is_joining_better) = loop {
        let plain = Search::new(first.clone(), options.joining == Joining::Always, options);
        let (prober, start) = (Prober::default(), start.clone());
        let mut campaign = Campaign { plain, joining: None, prober, start, safety: None };
        if options.induction == Induction::Alone {
            campaign.try_induction(&test);
            break (campaign, false);
        }
        match campaign.run(&mut test) {
            Ok(is_joining_better) => break (campaign, is_joining_better),
            Err(caution) => {
                (test.caution, test.answers) =
                    (caution, Answers::new(options, caution.spells_files))
            }
        }
    };
    let is_complete = campaign.searches().any(Search::is_complete);
    let wants_probes =
        campaign.plain.reads_sources() && !is_complete && test.budget.check().is_ok();
    if wants_probes || options.examples {
        campaign.searches_mut().for_each(Search::witness_the_rest);
    }
    if wants_probes {
        campaign.probe(&test);
    }
    let has_failed = campaign.has_failed(options);
    let proved = campaign.proof(options).filter(|_| !is_complete).map(|(it, _)| it.ledger());
    let witnesses: Vec<_> =
        campaign.searches_mut().flat_map(|it| std::mem::take(&mut it.witnesses)).collect();
    let Campaign { plain, joining, prober, .. } = campaign;
    let (better, other) = match joining {
        Some(joining) if is_joining_better => (joining, Some(plain)),
        joining => (plain, joining),
    };
    let mut ledger = better.into_ledger(&test, has_failed);
    if let Some(other) = other {
        ledger.adopt_confirmed(other.into_ledger(&test, has_failed));
    }
    if let Some(mut proved) = proved {
        proved.adopt_confirmed(ledger);
        ledger = proved;
    }
    ledger.reached.extend(prober.reached.places(test.code));
    prober.findings.into_iter().for_each(|finding| ledger.adopt(finding));
    let examples = options.examples.then(|| trials::suite(&mut test, &witnesses, prober.kept));
    (ledger, examples.unwrap_or_default())
}
