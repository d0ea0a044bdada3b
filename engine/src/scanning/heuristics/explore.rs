//! Follows the paths of one procedure from an empty heap, asking the caller for what is missing.
//!
//! This is the scheduler. A path is in exactly one place: being followed, waiting, or ended. The
//! census is told of each fork, and `account` ends each path in it.

use std::collections::BTreeMap;

use gillie_gil::Kind;
use gillie_solver::Path;
use gillie_solver::Term;
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

use super::separation::Separation;
use super::work::Work;
use crate::budget::Budget;
use crate::code::Body;
use crate::code::{Instruction, ProcedureId};
use crate::ending::{Census, PathEnd};
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::{Cut, End, Outcomes};
use crate::scanning::abduction::path::{BiState, Ended, Mode, Stepped};
use crate::scanning::abduction::ways::Way;
use crate::scanning::flow::Flow;
use crate::stop::Reason;
use crate::{Fault, Memory, Resource, Step, sentence};

/// The length at which a path is taken to be in a loop that a scan cannot finish, in instructions
/// and in needs and facts. Once one path has been, the others get a fraction of it.
const LONGEST: u32 = 600_000;
const MOST_KNOWN: usize = 1_400;
const AFTER_A_LONG_PATH: u32 = 16;
/// How many undecided queries one path may meet. Each is slow, and may be a fork that cannot happen.
const UNDECIDED_ON_PATH: u64 = 32;

const DEAD_END: &str = "a long function that never returns does no harm with its arguments";

pub(in crate::scanning) struct Exploration<'s, 'c, M: Memory> {
    pub(in crate::scanning) scanner: &'c Scanner<'s, M>,
    pub(in crate::scanning) procedure: ProcedureId,
    pub(super) flow: &'c Flow,
    pub(super) body: &'c Body<M>,
    pub(super) budget: Budget<'c>,
    pub(super) limit: Work,
    pub(in crate::scanning) work: Work,
    pub(in crate::scanning) allowances: Allowances,
    /// Paths that have gone round loops least come first, and of those the newest.
    waiting: BTreeMap<u32, Vec<BiState<'c, M>>>,
    /// The calls, by own instruction and callee, whose summary failed only after a fork.
    pub(in crate::scanning) undescribed: FxHashSet<(usize, ProcedureId)>,
    /// The own instructions at which a check has failed.
    checked: FxHashSet<usize>,
    pub(in crate::scanning) calls: Vec<Progress>,
    has_cut_a_long_path: bool,
    /// Whether a patient path compared two numbers that more rounds could bring together.
    pub(in crate::scanning) has_seen_threshold: bool,
    /// What actions assumed while the solver was undecided.
    pub(in crate::scanning) separations: Vec<Separation>,
    pub(in crate::scanning) ended: Vec<Ended<'c, M>>,
    /// By generation, instruction and round.
    pub(super) meetings: FxHashMap<(u32, usize, u32), Meeting>,
    /// Present if all paths are to be covered; see [`super::merge`].
    pub(in crate::scanning) guide: Option<Guide>,
    /// The guided paths that wait for others: by their turn, whether they have come round a loop,
    /// and their place.
    pub(super) held: BTreeMap<(usize, bool, usize), Vec<BiState<'c, M>>>,
    /// Each instruction that was got past, with the [route](BiState::route) to it.
    pub(in crate::scanning) passed: FxHashSet<(u64, usize)>,
    /// The own instructions that some path got past, and a path before each call that none did.
    pub(super) is_passed: Vec<bool>,
    pub(super) unpassed_calls: FxHashMap<usize, (BiState<'c, M>, ProcedureId)>,
    /// See [`super::lengths`].
    pub(in crate::scanning) past_lengths: Vec<Ended<'c, M>>,
    /// The paths of `ended` are still open in it.
    pub(in crate::scanning) census: Census,
}

impl<'s, 'c, M: Memory> Exploration<'s, 'c, M> {
    pub(in crate::scanning) fn new(
        scanner: &'c Scanner<'s, M>,
        body: &'c Body<M>,
        budget: Budget<'c>,
        limit: Work,
    ) -> Self {
        Exploration {
            scanner,
            procedure: body.procedure.unwrap_or(ProcedureId::new(0)),
            flow: scanner.flow(body),
            body,
            budget,
            limit,
            work: Work::default(),
            allowances: Allowances::default(),
            waiting: BTreeMap::new(),
            undescribed: FxHashSet::default(),
            checked: FxHashSet::default(),
            calls: Vec::new(),
            has_cut_a_long_path: false,
            has_seen_threshold: false,
            separations: Vec::new(),
            ended: Vec::new(),
            meetings: FxHashMap::default(),
            guide: None,
            held: BTreeMap::new(),
            passed: FxHashSet::default(),
            is_passed: vec![false; body.instructions.len()],
            unpassed_calls: FxHashMap::default(),
            past_lengths: Vec::new(),
            census: Census::default(),
        }
    }

    /// Follows these paths and all that they fork into, to their ends.
    pub(in crate::scanning) fn run(mut self, starts: Vec<BiState<'c, M>>) -> Self {
        self.census.begin(1);
        self.go_on_as(starts);
        self.follow_all();
        while self.release_held() {
            self.follow_all();
        }
        self.resume_parked();
        self
    }

    pub(super) fn follow_all(&mut self) {
        while let Some(mut level) = self.waiting.first_entry() {
            match level.get_mut().pop() {
                Some(bi_state) => self.follow(bi_state),
                None => drop(level.remove()),
            }
        }
    }

    /// How many hundredths of some kind of work are used up.
    pub(super) fn share_spent(&self) -> usize {
        self.work.share_of(self.limit)
    }

    /// Lets the current path go on as these. The last is followed first.
    pub(in crate::scanning) fn go_on_as(&mut self, sides: Vec<BiState<'c, M>>) {
        self.census.fork(sides.len());
        for bi_state in sides {
            // The way out of a call is most likely where the fewest other calls are open.
            let depth = if self.is_selective(&bi_state) { bi_state.run.depth } else { 0 };
            self.waiting.entry(bi_state.repeats + depth).or_default().push(bi_state);
        }
    }

    fn end(&mut self, bi_state: BiState<'c, M>, end: End, fault: Option<Fault>) {
        // What comes of a failed allocation that nobody tested is no finding.
        let is_moot = matches!(end, End::Fault(_)) && bi_state.allocations.is_untested();
        let end = if is_moot { End::Excluded } else { end };
        self.note_outcome(&bi_state, Outcomes::of(&end));
        let is_settled = |guide: &Guide| {
            guide.stops_at_return && guide.way.is_none_or(|way| bi_state.ways.has_gone(way))
        };
        if matches!(end, End::Return(_)) && self.guide.as_ref().is_some_and(is_settled) {
            self.waiting.clear();
            self.held.clear();
        }
        // A check that fails leaves as many paths as before, so straight code may have any number.
        let is_first_check =
            bi_state.is_in_own_text() && bi_state.forks_here > 0 && bi_state.repeats == 0;
        if matches!(end, End::Fault(_)) && is_first_check && self.checked.insert(bi_state.at) {
            self.limit.forks += 1;
        }
        self.work.returns += usize::from(matches!(end, End::Return(_)));
        let mut ended = Ended::new(bi_state, end, fault);
        if !matches!(ended.end, End::Cut(_)) {
            // Only a path that may go on needs its variables, and there may be thousands of both.
            ended.bi_state.run.frame.variables = Vec::new();
        }
        self.ended.push(ended);
    }

    /// Gives up following a path exactly. One that is already widened is widened again.
    pub(in crate::scanning) fn cut(
        &mut self,
        bi_state: BiState<'c, M>,
        why: Cut,
        fault: Option<Fault>,
    ) {
        self.has_cut_a_long_path |= why == Cut::Length;
        if why == Cut::Bound && self.is_at_fault(&bi_state) {
            let onward = self.scanner.skip_loop_of_callee(&bi_state);
            if !onward.is_empty() {
                return self.go_on_as(onward);
            }
        }
        if bi_state.mode == Mode::Widened {
            let region = self.scanner.region_to_skip(&bi_state, why);
            let may_stop = self.may_stop_in(&bi_state, &region);
            let onward = if may_stop { Vec::new() } else { self.scanner.skip(&bi_state, &region) };
            let from = bi_state.at;
            if self.guide.is_some() && !onward.is_empty() && onward.iter().all(|it| !it.has_left) {
                let unheld = onward.into_iter().filter_map(|it| self.hold(it, from)).collect();
                return self.go_on_as(unheld);
            }
            if !onward.is_empty() {
                self.work.forks += onward.len() - 1;
                return self.go_on_as(onward);
            }
        }
        self.end(bi_state, End::Cut(why), fault);
    }

    fn give_up(&mut self, bi_state: BiState<'c, M>, mut gap: Fault) {
        gap.span = Some(self.scanner.code.procedure(self.procedure).span);
        self.end(bi_state, End::Cut(Cut::Gap(gap.kind)), Some(gap));
    }

    fn check_work(&self) -> Step<()> {
        let (work, limit) = (&self.work, &self.limit);
        if work.returns >= limit.returns
            || work.forks >= limit.forks
            || work.instructions >= limit.instructions
            || work.supplying >= limit.supplying
            || work.reasoning >= limit.reasoning
        {
            let message = "this function has too many paths, so its summary was cut and the rest were not explored";
            return Err(Fault::new(Kind::Bound, sentence![message]).into());
        }
        if work.undecided >= limit.undecided {
            return Err(too_hard().into());
        }
        self.budget.check_all()
    }

    fn is_too_long(&self, bi_state: &BiState<'c, M>) -> bool {
        let is_hurried = self.has_cut_a_long_path || bi_state.mode == Mode::Widened;
        let known = bi_state.need_count as usize + bi_state.run.cx.path.fact_count();
        let (share, most_known) =
            if is_hurried { (AFTER_A_LONG_PATH, MOST_KNOWN / 4) } else { (1, MOST_KNOWN) };
        // Straight code ends by itself, however long it is.
        let is_repeating = || !bi_state.is_in_own_text() || bi_state.passes(bi_state.at) > 0;
        (bi_state.instructions > LONGEST / share || known > most_known) && is_repeating()
    }

    fn follow(&mut self, mut bi_state: BiState<'c, M>) {
        const BETWEEN_CHECKS: u32 = 8;
        if bi_state.has_left {
            return self.end(bi_state, End::Return(Term::Uninit), None);
        }
        for count in 0u32.. {
            if count.is_multiple_of(BETWEEN_CHECKS) {
                if let Err(stop) = self.check_work()
                    && let Reason::Fault(gap) = *stop.0
                {
                    return self.give_up(bi_state, gap);
                }
                if self.is_too_long(&bi_state) {
                    return self.cut(bi_state, Cut::Length, None);
                }
            }
            match self.step_or_apply(&mut bi_state).map_err(|stop| *stop.0) {
                Ok(Stepped::Going) if self.has_seen_enough_of_dead_end(&bi_state) => {
                    bi_state.run.cx.assuming(DEAD_END);
                    return self.end(bi_state, End::Abort, None);
                }
                Ok(Stepped::Going | Stepped::Returned) if self.is_redundant(&mut bi_state) => {
                    let why = if self.has_returned(&bi_state) { Cut::Joined } else { Cut::Lost };
                    return self.cut(bi_state, why, None);
                }
                Ok(Stepped::Going | Stepped::Returned) => match self.advanced(bi_state) {
                    Some(advanced) => bi_state = advanced,
                    None => return,
                },
                Ok(Stepped::Undescribed)
                    if self.has_returned(&bi_state)
                        || self.guide.is_some() && bi_state.call.is_some() =>
                {
                    return self.cut(bi_state, Cut::Joined, None);
                }
                Ok(Stepped::Undescribed) => self.take_back_summary(&mut bi_state),
                Ok(Stepped::Ended(End::Cut(why))) => return self.cut(bi_state, why, None),
                Ok(Stepped::Ended(end)) => return self.end(bi_state, end, None),
                Ok(Stepped::Test(_)) | Err(Reason::Split(_))
                    if bi_state.run.cx.path.undecided() > UNDECIDED_ON_PATH =>
                {
                    return self.give_up(bi_state, too_hard());
                }
                Ok(Stepped::Test(condition)) => return self.fork_at_test(bi_state, condition),
                Err(Reason::Split(condition)) => return self.fork_in_step(bi_state, condition),
                Err(Reason::Missing { fix, .. }) => {
                    self.look_past_length(&bi_state, &fix);
                    if !self.supply(&mut bi_state, fix) {
                        return self.unmended(bi_state);
                    }
                }
                Err(Reason::Fault(fault)) => return self.faulted(bi_state, fault),
                Err(Reason::UnknownCallee) => return self.cut(bi_state, Cut::Lost, None),
                Err(Reason::Vanish) => return self.census.end(PathEnd::Infeasible),
            }
        }
    }

    /// Counts a step that was made. `None` if the path is then parked, or waits for others.
    #[inline(always)]
    fn advanced(&mut self, mut bi_state: BiState<'c, M>) -> Option<BiState<'c, M>> {
        let (from, route) = (bi_state.at, bi_state.route);
        bi_state.advance();
        if !bi_state.is_in_own_text() {
            return Some(bi_state);
        }
        self.note_passed(from);
        if self.guide.is_some() {
            return self.hold(bi_state, from);
        }
        // With no fork behind it, a path has no sibling that would ask.
        if bi_state.run.trail.length > 0 {
            self.passed.insert((route, from));
        }
        if self.is_subsumed(&bi_state) {
            self.cut(bi_state, Cut::Joined, None);
            return None;
        }
        Some(bi_state)
    }

    fn step_or_apply(&mut self, bi_state: &mut BiState<'c, M>) -> Step<Stepped> {
        self.work.instructions += 1;
        let (undecided, facts) =
            (bi_state.run.cx.path.undecided(), bi_state.run.cx.path.fact_count());
        let acts = match &bi_state.applying {
            Some(application) => application.is_at_action(),
            None => matches!(bi_state.run.frame.instruction(), Instruction::Action { .. }),
        };
        self.work.reasoning += if acts { facts + bi_state.need_count as usize } else { 0 };
        let stepped = match bi_state.applying.take() {
            Some(application) => bi_state.apply(application),
            None => self.step(bi_state),
        };
        let path = &bi_state.run.cx.path;
        self.work.undecided += (path.undecided() - undecided) as usize;
        if acts
            && bi_state.mode != Mode::Onward
            && path.undecided() > undecided
            && path.fact_count() > facts
        {
            self.separations.push(Separation::new(path.clone(), facts, bi_state.place()));
        }
        stepped
    }

    /// Goes back to the call whose summary turned out not to describe it, to execute the callee.
    /// The other paths that came of that summary would then be there twice, so they go.
    fn take_back_summary(&mut self, bi_state: &mut BiState<'c, M>) {
        let Some(application) = bi_state.applying.take() else { return };
        let (has_forked, call) = (application.has_forked(bi_state), application.call);
        if has_forked && self.guide.is_none() {
            self.undescribed.insert((bi_state.at, call.callee));
            bi_state.call.iter().for_each(|call| self.calls[*call] = Progress::default());
            let trail = &call.before.run.trail;
            let mut stays = |other: &BiState<'c, M>| {
                let is_apart = other.run.trail.shared_with(trail) < trail.length
                    || other.mode != bi_state.mode && bi_state.mode == Mode::Onward;
                if !is_apart {
                    self.census.fork(0);
                }
                is_apart
            };
            self.waiting.values_mut().for_each(|level| level.retain(&mut stays));
            self.ended.retain(|other| stays(&other.bi_state));
            let returning = self.ended.iter().filter(|path| matches!(path.end, End::Return(_)));
            self.work.returns = returning.count();
            self.meetings.clear();
        }
        let variables = std::mem::take(&mut bi_state.run.frame.variables);
        *bi_state = BiState { must_execute: true, ..call.before.clone() };
        bi_state.run.frame.variables = variables;
    }

    /// Adds what was missing, or answers `false` and leaves the path's facts as they were. The
    /// fix's own symbols are made anew when the step is, so it cannot fork on them.
    fn supply(&mut self, bi_state: &mut BiState<'c, M>, fix: Vec<Resource>) -> bool {
        self.work.supplying += 1 + bi_state.needed_blocks.len();
        let before = bi_state.run.cx.clone();
        let is_mended = !fix.is_empty() && bi_state.abduce(fix).is_ok();
        if !is_mended {
            bi_state.run.cx = before;
        }
        is_mended
    }

    fn unmended(&mut self, mut bi_state: BiState<'c, M>) {
        if !bi_state.run.cx.path_is_possible() {
            self.census.end(PathEnd::Infeasible);
        } else if bi_state.run.cx.path.undecided() == 0 {
            self.cut(bi_state, Cut::Lost, None);
        } else {
            let message = sentence!["the solver cannot tell what memory this uses"];
            self.faulted(bi_state, Fault::new(Kind::Solver, message));
        }
    }

    fn faulted(&mut self, bi_state: BiState<'c, M>, mut fault: Fault) {
        if let Some(term) = fault.needs_concrete.take() {
            self.try_one_value(bi_state, &term);
        } else if fault.kind.is_gap() {
            fault.span = Some(bi_state.place());
            self.cut(bi_state, Cut::Gap(fault.kind), Some(fault));
        } else if fault.kind == Kind::InvalidPointer && bi_state.relates_callers_pointers() {
            self.cut(bi_state, Cut::Apart, None);
        } else if fault.kind == Kind::UndefinedBehaviour && bi_state.has_just_called_unknown() {
            // Code that must not be reached says that the call before it never returns.
            self.end(bi_state, End::Abort, None);
        } else {
            self.end(bi_state, End::Fault(fault.kind), Some(fault));
        }
    }
}

fn too_hard() -> Fault {
    let message = "the conditions on some paths of this function are too hard for a scan, so they were not followed further";
    Fault::new(Kind::Solver, sentence![message])
}

/// How much of each exception to the bounds an exploration has used.
#[derive(Default)]
pub(in crate::scanning) struct Allowances {
    pub(super) overruns: u32,
    pub(super) pinned: u32,
    pub(super) null_forks: u32,
}

/// What has come so far of one execution of one of the scanned procedure's calls.
#[derive(Default)]
pub(in crate::scanning) struct Progress {
    pub(super) seen: Outcomes,
    pub(super) forks: u32,
}

/// The signatures of the paths that went on from one place.
#[derive(Default)]
pub(super) struct Meeting {
    pub(super) coarse: Vec<u64>,
    pub(super) fine: Vec<u64>,
}

/// What an exploration that covers all paths is for.
pub(in crate::scanning) struct Guide {
    /// Only the paths that go this way matter.
    pub(in crate::scanning) way: Option<Way>,
    pub(in crate::scanning) leading_to_way: Vec<bool>,
    /// The instruction with the fault. If that is a call, its callee is followed and not skipped.
    pub(in crate::scanning) fault_at: usize,
    /// Whether one path that returns settles the question.
    pub(in crate::scanning) stops_at_return: bool,
    /// A path with no facts.
    pub(in crate::scanning) blank: Path,
}
