//! One exploration of a program's paths, in waves.
//!
//! A wave takes some paths from the frontier, and gives each a [turn](super::turn) of a fixed amount
//! of work. Turns run in parallel and see nothing of each other. What they found is then taken in,
//! in their order. So coverage, repeated states and `--fail-fast` can steer the search, and it still
//! takes the same course on any number of threads.
//!
//! A path that reaches the bound on forks is set aside. When no other is left, the bound is raised.
//!
//! With no stated size, the paths of a program that reads its input have no end. The search then stops
//! once it has completed the usual size and done a fair amount of work, and says how far it got.

use std::sync::atomic::{AtomicUsize, Ordering};

use gillie_gil::{Kind, Span};
use rayon::prelude::*;

use super::explorer::Explorer;
use super::frontier::Frontier;
use super::sources::USUAL_SIZE;
use super::turn::{Caution, Harvest, LARGEST_SIZE, Record, Test, Turn};
use super::witnesses::Witness;
use crate::ending::PathEnd;
use crate::execution::{Forks, Trail};
use crate::findings::Ledger;
use crate::induction::Safety;
use crate::limits::LIVE_PATHS;
use crate::{Fault, Finding, Joining, Memory, Options, sentence};

/// The bound on forks at one instruction in the first round and the last, and its growth in each.
const FIRST_BOUND: u32 = 256;
const LAST_BOUND: u32 = 1 << 16;
const BOUND_GROWTH: u32 = 4;
/// The least and most turns in a wave. Late waves are wider, for machines with many cores.
const TURNS: [usize; 2] = [32, 128];
/// The least and most work of a turn. Early turns are short, to find shallow bugs and feed threads.
const TURN_WORK: [i64; 2] = [8, 512];
/// The work after which inputs above the usual size are not worth waiting for.
const ENOUGH_WORK: i64 = 40_000;

pub(super) struct Search<'c, M: Memory> {
    record: Record,
    frontier: Frontier<Box<Explorer<'c, M>>>,
    at_bound: Vec<Box<Explorer<'c, M>>>,
    /// Where paths reached the bound of the last round that was completed.
    last_bounds: Ledger,
    at_first_fork: Option<Box<Explorer<'c, M>>>,
    pub(super) work: i64,
    has_stated_size: bool,
    pub(super) witnesses: Vec<Witness<'c, M>>,
}

impl<'c, M: Memory> Search<'c, M> {
    /// The [`Search::handicap`] that gives two searches equal shares.
    pub(super) const PAR: i64 = 32;

    pub(super) fn new(first: Option<Box<Explorer<'c, M>>>, joins: bool, options: &Options) -> Self {
        let mut record = Record {
            joins,
            awaits_joining: !joins && options.joining == Joining::WhenPathsMultiply,
            bound: options.unroll.unwrap_or(FIRST_BOUND),
            is_last_round: options.unroll.is_some(),
            ..Record::default()
        };
        record.ledger.census.begin(1);
        let mut frontier = Frontier::new();
        first.into_iter().for_each(|first| frontier.push(0, 0, first));
        let (at_bound, last_bounds, witnesses) = Default::default();
        let has_stated_size = options.input_size.is_some();
        Search {
            record,
            frontier,
            at_bound,
            last_bounds,
            at_first_fork: None,
            work: 0,
            has_stated_size,
            witnesses,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        let is_far_enough =
            !self.has_stated_size && self.work >= ENOUGH_WORK && !self.frontier.has_novel();
        self.frontier.least_size().is_none_or(|least| is_far_enough && least > USUAL_SIZE)
    }

    pub(super) fn reads_sources(&self) -> bool {
        self.record.tally.reads_sources
    }

    pub(super) fn has_long_loop(&self) -> bool {
        self.record.tally.has_long_loop
    }

    /// Whether it has itself seen all that a proof of safety leaves open.
    pub(super) fn completes(&self, safety: &Safety, options: &Options) -> bool {
        let Record { ledger, tally, .. } = &self.record;
        let is_settled = |&(kind, place): &(Kind, Span)| {
            options.allow.contains(&kind) && !kind.is_gap()
                || ledger.has(|it| it.confirmed && (it.kind, it.span) == (kind, place))
        };
        safety.warnings.iter().all(is_settled) && (tally.has_possible_end || !safety.may_be_vacuous)
    }

    /// Adds what it has found to be needed.
    pub(super) fn caution(&self, before: Caution) -> Caution {
        let tally = &self.record.tally;
        let has_lost_paths =
            tally.has_loose_visit && tally.revisits > 0 && tally.has_oversized_finding;
        Caution {
            spells_files: before.spells_files || tally.needs_text,
            distrusts_sizes: before.distrusts_sizes || has_lost_paths,
        }
    }

    /// Whether every path was followed to its end.
    pub(super) fn is_complete(&self) -> bool {
        self.frontier.len() + self.at_bound.len() == 0 && self.record.tally.least_gap.is_none()
    }

    /// Makes witnesses of the paths that still wait, for the discoveries that have none.
    pub(super) fn witness_the_rest(&mut self) {
        for path in self.frontier.paths().chain(&self.at_bound) {
            let known = &mut self.record.witnessed;
            let claim = |(id, _)| !known.contains(&(id, true)) && known.insert((id, false));
            self.witnesses.extend(Witness::all(path, false, claim));
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.record.tally.has_failed
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.record.tally.is_out_of_time
    }

    /// Whether this joining search has left nothing open that `plain` might settle.
    pub(super) fn outdoes(&self, plain: &Self) -> bool {
        let tally = &self.record.tally;
        !tally.has_gap_after_join && (tally.has_possible_end || !tally.has_doubtful_end)
            || plain.record.tally.is_hopeless() && plain.record.tally.revisits == 0
    }

    /// What a unit of this joining search's work costs it, beside [`Search::PAR`] for `plain`.
    pub(super) fn handicap(&self, plain: &Self) -> i64 {
        let (ours, theirs) = (&self.record.tally, &plain.record.tally);
        let joins_pay = ours.joins * 4 + 16 >= ours.forks && !ours.has_gap_after_join;
        // Joins keep states from repeating, so they stand in the way of a search that lives on that.
        let revisits_pay = theirs.revisits * 8 >= theirs.forks && ours.revisits == 0;
        let base = match (joins_pay, revisits_pay) {
            (true, false) => 1,
            (true, true) => Self::PAR,
            (false, _) => 8 * Self::PAR,
        };
        // In a loop of events the joined terms grow without end, and only `plain` can finish.
        let draws_in_loops = theirs.outlining > 0;
        if draws_in_loops { base.max(self.work / 16).min(32 * Self::PAR) } else { base }
    }

    /// The path at its first fork, once the paths have been seen to multiply.
    pub(super) fn start_for_joining(&mut self) -> Option<Box<Explorer<'c, M>>> {
        let tally = &self.record.tally;
        let first = self.at_first_fork.take_if(|_| tally.wants_joins());
        self.record.awaits_joining &= first.is_none();
        first
    }

    /// Starts the next round, if this one is over and the bound stopped some path.
    pub(super) fn raise_bound(&mut self) {
        if !self.is_exhausted() || self.at_bound.is_empty() {
            return;
        }
        self.last_bounds = self.bounds();
        self.record.bound *= BOUND_GROWTH;
        self.record.is_last_round = self.record.bound >= LAST_BOUND;
        self.at_bound
            .drain(..)
            .for_each(|path| self.frontier.push(path.sources.size(), path.depth(), path));
    }

    /// The findings for the paths that are set aside.
    fn bounds(&self) -> Ledger {
        let (mut ledger, fault) = (Ledger::default(), Forks::past(self.record.bound));
        self.at_bound.iter().for_each(|path| ledger.add_gap(&path.state, &fault));
        ledger
    }

    /// Gives the work that it did.
    pub(super) fn wave(&mut self, test: &Test<'c, M>) -> i64 {
        let work = (self.work / 16).clamp(TURN_WORK[0], TURN_WORK[1]);
        let turns = ((self.work >> 12) as usize).clamp(TURNS[0], TURNS[1]);
        let share = (self.frontier.len() / (2 * turns)).clamp(1, 32);
        let batches: Vec<_> =
            std::iter::from_fn(|| self.frontier.take(share)).take(turns).collect();
        let credit = self.record.tally.credit_for_looking(self.work) / batches.len().max(1) as i64;
        // Under `--fail-fast` the turns after the first that fails count for nothing.
        let last_wanted = AtomicUsize::new(usize::MAX);
        let take_turn = |(index, (paths, growth))| {
            let is_wanted = || index <= last_wanted.load(Ordering::Relaxed);
            let harvest =
                Turn::new(test, &self.record, index, paths, credit).run(work, growth, is_wanted);
            if harvest.tally.has_failed && test.options.fail_fast {
                last_wanted.fetch_min(index, Ordering::Relaxed);
            }
            harvest
        };
        let harvests: Vec<_> = match batches.len() {
            1 => batches.into_iter().enumerate().map(take_turn).collect(),
            _ => batches.into_par_iter().enumerate().with_max_len(1).map(take_turn).collect(),
        };
        self.record.waves += 1;
        let (before, mut left) = (self.work, Vec::new());
        for harvest in harvests.into_iter().take(last_wanted.into_inner().saturating_add(1)) {
            self.take_in(harvest, &mut left);
        }
        left.into_iter().for_each(|path| self.enqueue(path));
        self.work - before
    }

    fn take_in(&mut self, harvest: Harvest<'c, M>, left: &mut Vec<Box<Explorer<'c, M>>>) {
        let record = &mut self.record;
        if let Some(timeout) = harvest.timeout.filter(|_| !record.tally.is_out_of_time) {
            record.ledger.add(&Trail::default(), timeout);
        }
        record.ledger.absorb(harvest.ledger);
        record.tally.absorb(&harvest.tally);
        record.covered.extend(harvest.covered);
        record.visits.absorb(harvest.visits);
        self.work += harvest.work;
        self.at_first_fork = self.at_first_fork.take().or(harvest.at_first_fork);
        self.at_bound.extend(harvest.at_bound);
        harvest.reached.into_iter().for_each(|spot| _ = record.reached.insert(spot));
        let is_first = |witness: &Witness<'c, M>| !record.witnessed.contains(&witness.claim());
        self.witnesses.extend(harvest.witnesses.into_iter().filter(is_first));
        record.witnessed.extend(harvest.witnessed);
        left.extend(harvest.larger.into_iter().chain(harvest.paths));
    }

    fn enqueue(&mut self, path: Box<Explorer<'c, M>>) {
        let size = path.sources.size();
        let is_novel = path.edge.is_some_and(|edge| !self.record.covered.contains(&edge));
        let largest =
            if self.frontier.is_crowded() && !is_novel { USUAL_SIZE } else { LARGEST_SIZE };
        if !self.has_stated_size && size > largest {
            self.record.tally.note_gap(size);
            self.record.tally.has_size_gap = true;
            self.record.ledger.census.abandon(1, Kind::Bound);
        } else if self.frontier.len() + self.at_bound.len() >= LIVE_PATHS {
            self.record.tally.note_gap(size);
            let message = format!(
                "{LIVE_PATHS} paths were waiting, which is the limit, so one was dropped here"
            );
            self.record.ledger.add_gap(&path.state, &Fault::new(Kind::Bound, sentence![message]));
            self.record.ledger.end(&path.state.cx.remarks, PathEnd::Gap(Kind::Bound));
        } else if path.edge.is_some_and(|edge| self.record.covered.insert(edge)) {
            self.frontier.push_novel(size, path);
        } else {
            self.frontier.push(size, path.depth(), path);
        }
    }

    /// Says up to which size all inputs were tried, if some were left out.
    fn shortfall(&self, test: &Test<'c, M>) -> Option<Finding> {
        let tally = &self.record.tally;
        if !tally.has_size_gap && (self.frontier.len() == 0 || !tally.reads_sources) {
            return None;
        }
        let at_bound = self.at_bound.iter().map(|path| path.sources.size());
        let least = at_bound.chain(self.frontier.least_size()).chain(tally.least_gap).min()?;
        let mut message = match least {
            0 if tally.is_out_of_time => return None,
            0 => "larger inputs were not tried".to_owned(),
            2 => "all inputs of up to 1 byte were tried, but not all larger ones".to_owned(),
            _ => format!(
                "all inputs of up to {} bytes were tried, but not all larger ones",
                least - 1
            ),
        };
        if !self.has_stated_size {
            message += "; `--input-size` states a bound";
        }
        Some(Finding::new(Kind::Bound, test.place, message.into()))
    }

    pub(super) fn into_ledger(self, test: &Test<'c, M>, has_failed: bool) -> Ledger {
        let bounds = self.bounds();
        let shortfall = self.shortfall(test);
        let Record { mut ledger, tally, visits, reached, .. } = self.record;
        ledger.reached.extend(reached.places(test.code));
        if has_failed && test.options.fail_fast {
            return ledger;
        }
        ledger.absorb(bounds);
        for path in &self.at_bound {
            ledger.end(&path.state.cx.remarks, PathEnd::Gap(Kind::Bound));
        }
        let why = if tally.is_out_of_time { Kind::Timeout } else { Kind::Bound };
        ledger.census.abandon(self.frontier.len(), why);
        if let Some(shortfall) = shortfall.filter(|_| !has_failed) {
            ledger.add(&Trail::default(), shortfall);
        }
        if tally.is_out_of_time {
            if self.at_bound.is_empty() {
                ledger.absorb(self.last_bounds);
            }
        } else if !tally.has_possible_end && visits.has_cycle() {
            // Some execution goes on for ever, and it has been checked.
            ledger.census.begin(1);
            ledger.census.end(PathEnd::Finished);
        } else if !tally.has_possible_end && tally.has_doubtful_end && !tally.has_failed {
            let message = "the solver cannot tell whether any input leads to the end of this test";
            ledger.add(&Trail::default(), Finding::new(Kind::Solver, test.place, message.into()));
        }
        ledger
    }
}
