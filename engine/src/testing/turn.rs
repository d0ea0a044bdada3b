//! What one thread does with a few paths between two looks at the whole search.
//!
//! It follows them and their offspring depth first, until it has done its share of work. It reads the
//! search's [`Record`] as that was when the wave began, and writes only its own [`Harvest`].

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Instant;

use gillie_gil::{Domain, Kind, Request, Span, Type};
use gillie_solver::{Term, Variable};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::discoveries::Discovery;
use super::explorer::{Edge, Explorer};
use super::frontier::Growth;
use super::sources::USUAL_SIZE;
use super::visits::{VisitId, Visits};
use super::witnesses::{Claim, Witness};
use crate::budget::Budget;
use crate::code::Code;
use crate::ending::PathEnd;
use crate::entry::EntryPoint;
use crate::execution::{Answers, Event, Forks};
use crate::findings::Ledger;
use crate::limits::INPUTS;
use crate::reached::{Reached, Spot};
use crate::stop::Reason;
use crate::{Finding, InputOrigin, Joining, Memory, Options, Step, sentence};

/// Work is counted in forks, and a stretch of instructions costs as much as this many.
const STRETCH_WORK: i64 = 4;
/// A fork costs one more for each so many joins behind it, as its query is that much larger.
const JOINS_PER_WORK: u32 = 8;
/// A fork on many bytes of input, as on a long number, costs more too.
const SYMBOL_PAIRS_PER_WORK: usize = 6;
/// A path asks for joining once the [gains](gain_of_joining) of its forks come to this.
const JOINS_WANTED: u32 = 32;
/// After so many forks, joining is tried however little the paths asked for it.
const MOST_FORKS_ALONE: u64 = 1 << 17;
/// The gains of a path with 28 diamonds, and enough forks to show that those are no mere chain.
const HOPELESS: (u32, u64) = (112, 1 << 14);

/// A loop is long once a path has forked at its exit, drawn inputs, or run stretches so many times.
const LONG_LOOP: (u32, u32, u64) = (16, 512, 2048);

/// With no stated size, larger inputs are left to [probes](super::probes).
pub(super) const LARGEST_SIZE: u32 = 250;

/// The short cuts that a test has had to give up. It starts again without one that turns out to matter.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Caution {
    /// The numbers in files are chosen byte by byte, since the program goes back to their text.
    pub(super) spells_files: bool,
    /// A path with numerals stands for no other. It may have less room left than its size says, and then
    /// a fault that is out of its reach need not be out of theirs.
    pub(super) distrusts_sizes: bool,
}

/// What all the searches of one test share.
pub(super) struct Test<'c, M: Memory> {
    pub(super) code: &'c Code<M>,
    pub(super) entry: EntryPoint,
    pub(super) place: Span,
    pub(super) options: &'c Options,
    pub(super) budget: Budget<'c>,
    /// The memory that the program starts in.
    pub(super) start: M,
    pub(super) answers: Answers<'c>,
    pub(super) caution: Caution,
}

/// What a search knows from the waves that are over.
#[derive(Default)]
pub(super) struct Record {
    pub(super) joins: bool,
    /// Whether a joining search may yet be started beside this one.
    pub(super) awaits_joining: bool,
    pub(super) bound: u32,
    pub(super) is_last_round: bool,
    pub(super) waves: u64,
    pub(super) ledger: Ledger,
    pub(super) tally: Tally,
    pub(super) covered: FxHashSet<Edge>,
    pub(super) visits: Visits,
    pub(super) reached: Reached,
    pub(super) witnessed: FxHashSet<Claim>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) forks: u64,
    pub(super) joins: u64,
    pub(super) revisits: u64,
    /// How many terms were looked at to recognise states.
    pub(super) outlining: i64,
    /// How often the solver failed to show a state to be an instance of a pattern.
    pub(super) mismatches: u64,
    pub(super) most_missed_joins: u32,
    pub(super) has_failed: bool,
    /// Whether a path has gone round so often that its loop may have no useful bound.
    pub(super) has_long_loop: bool,
    pub(super) is_out_of_time: bool,
    pub(super) has_gap_after_join: bool,
    /// Whether a path finished that some input is known to take, and one that the solver left open.
    pub(super) has_possible_end: bool,
    pub(super) has_doubtful_end: bool,
    pub(super) reads_sources: bool,
    pub(super) needs_text: bool,
    /// Whether a path with numerals made or met a visit, and whether a finding needed too long an input.
    pub(super) has_loose_visit: bool,
    pub(super) has_oversized_finding: bool,
    /// The least size of a path that was not followed to its end.
    pub(super) least_gap: Option<u32>,
    /// Whether a path was given up for its size alone.
    pub(super) has_size_gap: bool,
    /// The faults that paths met only because their inputs were cut short.
    pub(super) cuts: FxHashSet<(Kind, Span)>,
}

impl Tally {
    pub(super) fn wants_joins(&self) -> bool {
        self.most_missed_joins >= JOINS_WANTED || self.forks > MOST_FORKS_ALONE
    }

    /// Whether its paths are, by all signs, far too many to follow one by one.
    pub(super) fn is_hopeless(&self) -> bool {
        self.most_missed_joins >= HOPELESS.0 && self.forks > HOPELESS.1
    }

    pub(super) fn note_gap(&mut self, size: u32) {
        self.least_gap = Some(self.least_gap.map_or(size, |least| least.min(size)));
    }

    pub(super) fn absorb(&mut self, other: &Tally) {
        other.least_gap.into_iter().for_each(|size| self.note_gap(size));
        self.has_size_gap |= other.has_size_gap;
        self.cuts.extend(&other.cuts);
        self.reads_sources |= other.reads_sources;
        self.needs_text |= other.needs_text;
        self.has_loose_visit |= other.has_loose_visit;
        self.has_oversized_finding |= other.has_oversized_finding;
        self.forks += other.forks;
        self.joins += other.joins;
        self.revisits += other.revisits;
        self.outlining += other.outlining;
        self.mismatches += other.mismatches;
        self.most_missed_joins = self.most_missed_joins.max(other.most_missed_joins);
        self.has_failed |= other.has_failed;
        self.has_long_loop |= other.has_long_loop;
        self.is_out_of_time |= other.is_out_of_time;
        self.has_gap_after_join |= other.has_gap_after_join;
        self.has_possible_end |= other.has_possible_end;
        self.has_doubtful_end |= other.has_doubtful_end;
    }
}

/// What a turn found, and the paths that it left.
pub(super) struct Harvest<'c, M: Memory> {
    pub(super) ledger: Ledger,
    pub(super) tally: Tally,
    pub(super) covered: FxHashSet<Edge>,
    pub(super) visits: Visits,
    pub(super) work: i64,
    pub(super) reached: FxHashSet<Spot>,
    pub(super) discoveries: usize,
    pub(super) witnessed: FxHashSet<Claim>,
    pub(super) witnesses: Vec<Witness<'c, M>>,
    /// Time runs out on every path at once, and one finding says so.
    pub(super) timeout: Option<Finding>,
    /// The next to be followed is at the back.
    pub(super) paths: VecDeque<Box<Explorer<'c, M>>>,
    /// Those whose inputs outgrew the turn.
    pub(super) larger: Vec<Box<Explorer<'c, M>>>,
    pub(super) at_bound: Vec<Box<Explorer<'c, M>>>,
    pub(super) at_first_fork: Option<Box<Explorer<'c, M>>>,
}

pub(super) struct Turn<'t, 'c, M: Memory> {
    pub(super) test: &'t Test<'c, M>,
    pub(super) record: &'t Record,
    /// Its place in its wave.
    pub(super) index: usize,
    /// How much it may spend on recognising states.
    pub(super) credit: i64,
    pub(super) harvest: Harvest<'c, M>,
}

/// Why a path stopped for now, if not for a [`Reason`].
pub(super) enum Pause {
    Ended(PathEnd),
    /// It is about to draw an input.
    Input(Domain),
    /// It is about to ask a source.
    Source(Request),
}

/// Chains of comparisons between two wide inputs are settled at once path by path, and are hard
/// when joined. So it takes more of them to be worth it.
fn gain_of_joining(condition: &Term) -> u32 {
    let is_wide = |symbol: &Variable| match symbol.domain() {
        Domain::Of(Type::Machine(int)) => int.bits > 8,
        domain => domain != Domain::Of(Type::Bool),
    };
    if condition.variables().filter(is_wide).count() == 2 { 1 } else { 4 }
}

impl<'t, 'c, M: Memory> Turn<'t, 'c, M> {
    pub(super) fn new(
        test: &'t Test<'c, M>,
        record: &'t Record,
        index: usize,
        paths: Vec<Box<Explorer<'c, M>>>,
        credit: i64,
    ) -> Self {
        let harvest = Harvest {
            ledger: Ledger::default(),
            tally: Tally::default(),
            covered: FxHashSet::default(),
            visits: Visits::default(),
            work: 0,
            reached: FxHashSet::default(),
            discoveries: 0,
            witnessed: FxHashSet::default(),
            witnesses: Vec::new(),
            larger: Vec::new(),
            timeout: None,
            paths: paths.into(),
            at_bound: Vec::new(),
            at_first_fork: None,
        };
        Turn { test, record, index, credit, harvest }
    }

    pub(super) fn run(
        mut self,
        work: i64,
        growth: Growth,
        is_wanted: impl Fn() -> bool,
    ) -> Harvest<'c, M> {
        while self.harvest.work < work
            && !self.must_stop()
            && is_wanted()
            && let Some(explorer) = self.next_path(growth)
        {
            match growth {
                Growth::UpTo(most) if explorer.sources.size() > most => {
                    self.harvest.larger.push(explorer)
                }
                _ => self.advance(explorer),
            }
        }
        self.harvest
    }

    fn next_path(&mut self, growth: Growth) -> Option<Box<Explorer<'c, M>>> {
        let paths = &mut self.harvest.paths;
        match growth {
            Growth::UpTo(_) => paths.pop_back(),
            // Of equals the oldest goes first, or one that reads no more could keep the turn.
            Growth::Greedy => {
                let sizes = paths.iter().map(|path| path.sources.size()).enumerate().rev();
                let (largest, size) = sizes.max_by_key(|(_, size)| *size)?;
                (size <= self.test.options.input_size.unwrap_or(LARGEST_SIZE))
                    .then(|| paths.remove(largest))?
            }
        }
    }

    pub(super) fn must_stop(&self) -> bool {
        let tally = &self.harvest.tally;
        tally.is_out_of_time
            || self.record.awaits_joining && tally.wants_joins()
            || tally.has_failed && self.test.options.fail_fast
    }

    /// Follows a path for one stretch, and keeps what is left of it.
    fn advance(&mut self, mut explorer: Box<Explorer<'c, M>>) {
        if let Some(edge) = explorer.edge.take().filter(|edge| !self.record.covered.contains(edge))
        {
            self.harvest.covered.insert(edge);
        }
        if self.record.joins && self.test.options.joining == Joining::WhenPathsMultiply {
            // A query that joining made hard must leave time for the other search.
            let earlier = |end: Instant| end - end.saturating_duration_since(Instant::now()) / 3;
            explorer.state.cx.path.set_deadline(self.test.budget.deadline.map(earlier));
        }
        self.harvest.tally.has_long_loop |= explorer.inputs >= LONG_LOOP.1
            || explorer.stretches >= LONG_LOOP.2 && explorer.inputs > 0;
        match self.test.budget.check_all().and_then(|()| self.stretch(&mut explorer)) {
            Ok(Some(end)) => self.ended(explorer, end),
            Ok(None) => self.harvest.paths.push_back(explorer),
            Err(stop) => match *stop.0 {
                Reason::Split(condition) if self.record.joins && explorer.may_join() => {
                    self.join_arms(explorer, &condition)
                }
                Reason::Split(condition) => self.fork_apart(explorer, &condition),
                reason => self.stopped(explorer, reason),
            },
        }
    }

    fn fork_apart(&mut self, mut explorer: Box<Explorer<'c, M>>, condition: &Term) {
        let frame = &explorer.state.frame;
        if frame.body.flow().is_diamond(frame.at) && explorer.may_join() {
            explorer.missed_joins += gain_of_joining(condition);
            let most = &mut self.harvest.tally.most_missed_joins;
            *most = explorer.missed_joins.max(*most);
        } else if explorer.state.forks.at(explorer.state.instruction_id()) >= LONG_LOOP.0 {
            self.harvest.tally.has_long_loop = true;
        }
        if self.record.awaits_joining && explorer.state.trail.length == 0 {
            let mut first = explorer.clone();
            first.unwatch();
            first.past.forget_visits();
            self.harvest.at_first_fork = Some(first);
        }
        let [first, second] = self.fork(explorer, condition);
        let is_new = |side: &Option<Box<Explorer<'c, M>>>| {
            side.as_ref().and_then(|side| side.edge).is_some_and(|edge| {
                !self.record.covered.contains(&edge) && !self.harvest.covered.contains(&edge)
            })
        };
        // Always to take one side first would follow one shape of input, or one loop to its bound.
        let toss =
            || FxBuildHasher.hash_one(first.as_ref().map(|it| &it.state.trail)) >> 20 & 1 == 1;
        let goes_first = if is_new(&first) == is_new(&second) { toss() } else { is_new(&first) };
        let sides = if goes_first { [second, first] } else { [first, second] };
        self.harvest.paths.extend(sides.into_iter().flatten());
    }

    /// The paths on which the condition holds and does not, unless the bound stops this one.
    pub(super) fn fork(
        &mut self,
        mut explorer: Box<Explorer<'c, M>>,
        condition: &Term,
    ) -> [Option<Box<Explorer<'c, M>>>; 2] {
        let instruction = explorer.state.instruction_id();
        if !explorer.state.forks.count_up_to(instruction, self.record.bound) {
            if self.record.is_last_round {
                self.stopped(explorer, Reason::Fault(Forks::past(self.record.bound)));
            } else {
                explorer.unwatch();
                self.harvest.at_bound.push(explorer);
            }
            return [None, None];
        }
        self.harvest.work += 1 + i64::from(explorer.joins / JOINS_PER_WORK);
        if explorer.sources.size() > USUAL_SIZE / 2
            || explorer.joins > 0 && !explorer.sources.is_untouched()
        {
            self.harvest.work +=
                (condition.variables().count().pow(2) / SYMBOL_PAIRS_PER_WORK) as i64;
        }
        self.harvest.tally.forks += 1;
        self.harvest.ledger.census.fork(2);
        [(explorer.clone(), true), (explorer, false)].map(|(mut explorer, side)| {
            let is_possible = explorer.take_side(condition, side, self.test.options);
            if !is_possible {
                self.harvest.ledger.census.end(PathEnd::Infeasible);
            }
            is_possible.then_some(explorer)
        })
    }

    /// `Some` when the path has ended.
    fn stretch(&mut self, explorer: &mut Explorer<'c, M>) -> Step<Option<PathEnd>> {
        for _ in 0..Budget::STRETCH {
            match self.step(explorer)? {
                None => {}
                Some(Pause::Ended(end)) => return Ok(Some(end)),
                Some(Pause::Input(_) | Pause::Source(Request::HasNext))
                    if self.is_revisit(explorer) =>
                {
                    return Ok(Some(PathEnd::Covered));
                }
                Some(Pause::Input(domain)) => draw_input(explorer, domain)?,
                Some(Pause::Source(request)) => self.ask_source(explorer, request)?,
            }
        }
        self.harvest.work += STRETCH_WORK;
        explorer.stretches += 1;
        explorer.quiet_stretches += 1;
        Ok(self.goes_in_circles(explorer).then_some(PathEnd::Endless))
    }

    #[inline(always)]
    pub(super) fn step(&mut self, explorer: &mut Explorer<'c, M>) -> Step<Option<Pause>> {
        if self.test.options.record {
            explorer.watch();
        }
        let spot = explorer.state.spot();
        if let Some(spot) = spot.filter(|spot| !self.record.reached.contains(*spot)) {
            self.discover(explorer, spot);
        }
        let branch = spot.filter(|_| explorer.state.is_at_branch());
        self.harvest.ledger.commands += 1;
        let state = &mut explorer.state;
        match state.step()? {
            Event::Next => {
                let side = branch.map(|branch| state.side_of(branch));
                if let Some(side) = side.filter(|side| !self.record.reached.contains(*side)) {
                    self.discover(explorer, side);
                }
            }
            Event::Call(callee) => state.enter(callee)?,
            Event::Proof => state.frame.at += 1,
            Event::Input(domain) => return Ok(Some(Pause::Input(domain))),
            Event::Finished | Event::Request(Request::Exit) => {
                return state.exit_value().map(|_| Some(Pause::Ended(PathEnd::Finished)));
            }
            Event::Request(Request::Abort) => return Ok(Some(Pause::Ended(PathEnd::Aborted))),
            Event::Request(request) if request.is_for_source() => {
                return Ok(Some(Pause::Source(request)));
            }
            Event::Request(request) => self.test.answers.give(state, request)?,
        }
        Ok(None)
    }

    /// Notes a spot that no earlier wave has reached.
    #[cold]
    fn discover(&mut self, explorer: &mut Explorer<'c, M>, spot: Spot) {
        let forks = explorer.state.trail.length;
        let is_fresh = explorer.discoveries.iter().next().is_none_or(|last| last.forks != forks);
        if self.harvest.reached.insert(spot) && is_fresh {
            self.harvest.discoveries += 1;
            let (wave, turn, serial) = (self.record.waves, self.index, self.harvest.discoveries);
            let path = self.record.joins.then(|| explorer.state.cx.path.clone());
            explorer.discoveries.push(Discovery {
                id: VisitId { wave, turn, serial },
                forks,
                path,
            });
        }
    }

    fn ask_source(&mut self, explorer: &mut Explorer<'c, M>, request: Request) -> Step<()> {
        self.harvest.tally.reads_sources = true;
        self.harvest.tally.needs_text |= request == Request::SpellOut;
        if request == Request::Next {
            count_input(explorer)?;
        }
        let Explorer { state, sources, .. } = explorer;
        let answer = sources.answer(&mut state.cx, request, &state.arguments, self.test.options)?;
        state.complete(answer);
        Ok(())
    }
}

fn count_input<M: Memory>(explorer: &mut Explorer<'_, M>) -> Step<()> {
    explorer.inputs += 1;
    if explorer.inputs > INPUTS {
        let message = format!("this path asks for more than {INPUTS} inputs, which is the limit");
        return explorer.state.cx.fail(Kind::Bound, sentence![message]);
    }
    Ok(())
}

fn draw_input<M: Memory>(explorer: &mut Explorer<'_, M>, domain: Domain) -> Step<()> {
    let is_first = explorer.inputs == 0 && explorer.sources.is_untouched();
    if explorer.stretches > 0 && explorer.state.cx.path.symbol_count() == 0 && is_first {
        explorer.last_concrete = Some(Arc::new(explorer.state.clone()));
    }
    count_input(explorer)?;
    let state = &mut explorer.state;
    state.complete_with_symbol(state.input_name(), domain, InputOrigin::Asked(*state.frame.site()));
    Ok(())
}
