//! `test`: symbolic execution of a whole program.
//!
//! A test begins as one [search](search) that follows each path alone, which is fastest while paths
//! are few. Once its forks show that they multiply, a second search starts from the first fork, and
//! joins paths where they meet again. The two then take turns, and the first to account for every
//! execution gives the result. So a join that makes a query too hard, or makes a value symbolic
//! that had to be concrete, only costs time.
//!
//! Every choice here depends on counts, and none on the clock or the threads.

mod circles;
mod endings;
mod explorer;
mod frontier;
mod guards;
mod outline;
mod patterns;
mod region;
mod revisits;
mod search;
mod turn;
mod visits;

use std::time::Duration;

use gillie_solver::Path;

use explorer::Explorer;
use search::Search;
use turn::Test;

use crate::budget::Budget;
use crate::code::Code;
use crate::context::Purpose;
use crate::entry::EntryPoint;
use crate::execution::{Given, Setting, Trail};
use crate::findings::{Ledger, Names};
use crate::footprint::Journal;
use crate::{Analysis, Context, Finding, Joining, Memory, Options, Outcome, Target};

/// Unless the user sets a time, a test that has failed goes on for at most this long.
const AFTER_FAILURE: Duration = Duration::from_secs(10);

pub(crate) fn test<M: Memory>(
    code: &Code<M>,
    entry: EntryPoint,
    target: &Target,
    options: &Options,
) -> Outcome {
    let (budget, journal) =
        (Budget::start(options, Budget::USUAL), Journal::new(options.records_reads));
    let path = Path::new(options.solver.clone(), budget.deadline);
    let ledger = match Setting::with_globals(code, Context::new(path, Purpose::WholeProgram)) {
        Ok(mut setting) => {
            setting.cx.journal = journal.clone();
            let start = setting.memory.clone();
            let parameters = entry
                .parameters(code)
                .map(|(name, domain)| Given::symbolic_parameter(&mut setting.cx, name, domain))
                .collect();
            let first = entry.start(code, setting, parameters).map(Explorer::new);
            explore(Test { code, entry, place: target.span, options, budget, start }, first)
        }
        Err((span, fault)) => {
            let (mut ledger, finding) = (Ledger::default(), Names::none().finding(&fault, span));
            ledger.add(&Trail::default(), Finding { confirmed: finding.is_error, ..finding });
            ledger
        }
    };
    Outcome { footprint: journal.footprint(), ..ledger.outcome(Analysis::Test, target, options) }
}

fn explore<'c, M: Memory>(mut test: Test<'c, M>, first: Option<Box<Explorer<'c, M>>>) -> Ledger {
    let options = test.options;
    let mut plain = Search::new(first, options.joining == Joining::Always, options);
    let mut joining: Option<Search<'c, M>> = None;
    // How far the joining search is ahead of its share of the work.
    let mut lead: i64 = 0;
    let mut has_failed = false;
    let is_joining_better = loop {
        match joining.as_mut().filter(|search| lead <= 0 && !search.is_exhausted()) {
            Some(search) => lead += search.wave(&test) * search.handicap(&plain),
            None => lead -= plain.wave(&test) * Search::<M>::PAR,
        }
        let searches = || std::iter::once(&plain).chain(&joining);
        if !has_failed && searches().any(Search::has_failed) {
            has_failed = true;
            if options.timeout.is_none() {
                test.budget = test.budget.at_most(AFTER_FAILURE);
            }
        }
        if has_failed && options.fail_fast || searches().any(Search::is_out_of_time) {
            break joining
                .as_ref()
                .is_some_and(|it| it.is_exhausted() || it.has_failed() || it.is_out_of_time());
        }
        if !has_failed {
            std::iter::once(&mut plain).chain(&mut joining).for_each(Search::raise_bound);
        }
        if plain.is_exhausted() {
            break false;
        }
        match &joining {
            Some(search) if search.is_exhausted() && (has_failed || search.outdoes(&plain)) => {
                break true;
            }
            None => {
                joining =
                    plain.start_for_joining().map(|first| Search::new(Some(first), true, options));
                lead = 0;
            }
            _ => {}
        }
    };
    let (better, other) = match joining {
        Some(joining) if is_joining_better => (joining, Some(plain)),
        joining => (plain, joining),
    };
    let mut ledger = better.into_ledger(&test);
    if let Some(other) = other {
        ledger.adopt_confirmed(other.into_ledger(&test));
    }
    ledger
}
