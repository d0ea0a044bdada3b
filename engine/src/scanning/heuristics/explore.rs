//! Follows the paths of one procedure from an empty heap, asking the caller for what is missing.
//!
//! This is the scheduler. A path is in exactly one place: being followed, waiting, or ended. The
//! census is told of each fork, and `account` ends each path in it.

use std::collections::BTreeMap;

use gillie_gil::Kind;
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::separation::Separation;
use crate::budget::Budget;
use crate::code::{Instruction, ProcedureId};
use crate::ending::{Census, PathEnd};
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::{Cut, End, Outcomes};
use crate::scanning::abduction::path::{BiState, Ended, Mode, Stepped};
use crate::stop::Reason;
use crate::{Fault, Memory, Resource, Step, sentence};

/// The length at which a path is taken to be in a loop that a scan cannot finish, in instructions
/// and in needs. Once one path has been, the others get a fraction of it.
const LONGEST: u32 = 600_000;
const MOST_NEEDS: u32 = 5_000;
const AFTER_A_LONG_PATH: u32 = 16;
/// How many undecided queries one path may meet. Each is slow, and may be a fork that cannot happen.
const UNDECIDED_ON_PATH: u64 = 16;

/// An amount of work.
#[derive(Clone, Copy, Default)]
pub(in crate::scanning) struct Work {
    /// Paths that return.
    pub(in crate::scanning) returns: usize,
    pub(in crate::scanning) forks: usize,
    pub(in crate::scanning) instructions: usize,
    /// Needs, where each counts as many as its path has needed blocks.
    pub(in crate::scanning) supplying: usize,
    pub(in crate::scanning) undecided: u64,
}

impl Work {
    /// What one look at a procedure may take. A long one gets a path for each of its branches.
    pub(in crate::scanning) fn for_procedure(branches: usize) -> Work {
        Work {
            returns: 160 + branches,
            forks: 1200 + branches,
            instructions: 2_000_000,
            supplying: 60_000,
            undecided: 240,
        }
    }
}

pub(in crate::scanning) struct Exploration<'s, 'c, M: Memory> {
    pub(in crate::scanning) scanner: &'c Scanner<'s, M>,
    pub(in crate::scanning) procedure: ProcedureId,
    budget: Budget<'c>,
    limit: Work,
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
    /// The paths of `ended` are still open in it.
    pub(in crate::scanning) census: Census,
}

impl<'s, 'c, M: Memory> Exploration<'s, 'c, M> {
    pub(in crate::scanning) fn new(
        scanner: &'c Scanner<'s, M>,
        procedure: ProcedureId,
        budget: Budget<'c>,
        limit: Work,
    ) -> Self {
        Exploration {
            scanner,
            procedure,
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
            census: Census::default(),
        }
    }

    /// Follows these paths and all that they fork into, to their ends.
    pub(in crate::scanning) fn run(mut self, starts: Vec<BiState<'c, M>>) -> Self {
        self.census.begin(1);
        self.go_on_as(starts);
        while let Some(mut level) = self.waiting.first_entry() {
            match level.get_mut().pop() {
                Some(bi_state) => self.follow(bi_state),
                None => drop(level.remove()),
            }
        }
        self
    }

    /// Lets the current path go on as these. The last is followed first.
    pub(in crate::scanning) fn go_on_as(&mut self, sides: Vec<BiState<'c, M>>) {
        self.census.fork(sides.len());
        for bi_state in sides {
            self.waiting.entry(bi_state.repeats).or_default().push(bi_state);
        }
    }

    fn end(&mut self, mut bi_state: BiState<'c, M>, end: End, fault: Option<Fault>) {
        self.note_outcome(&bi_state, Outcomes::of(&end));
        if matches!(end, End::Fault(_) | End::Return(_)) {
            // Only a path that may go on needs its variables, and there may be thousands of both.
            bi_state.run.frame.variables = Vec::new();
        }
        // A check that fails leaves as many paths as before, so straight code may have any number.
        let is_first_check =
            bi_state.is_in_own_text() && bi_state.forks_here > 0 && bi_state.repeats == 0;
        if matches!(end, End::Fault(_)) && is_first_check && self.checked.insert(bi_state.at) {
            self.limit.forks += 1;
        }
        self.work.returns += usize::from(matches!(end, End::Return(_)));
        self.ended.push(Ended::new(bi_state, end, fault));
    }

    /// Gives up following a path exactly. One that is already widened is widened again.
    pub(in crate::scanning) fn cut(
        &mut self,
        bi_state: BiState<'c, M>,
        why: Cut,
        fault: Option<Fault>,
    ) {
        self.has_cut_a_long_path |= why == Cut::Length;
        if bi_state.mode == Mode::Widened {
            let onward = self.scanner.widen(&bi_state, why);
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
        let share = if is_hurried { AFTER_A_LONG_PATH } else { 1 };
        // Straight code ends by itself, however long it is.
        let is_repeating = || !bi_state.is_in_own_text() || bi_state.passes(bi_state.at) > 0;
        (bi_state.instructions > LONGEST / share || bi_state.need_count > MOST_NEEDS / share)
            && is_repeating()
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
                Ok(Stepped::Going | Stepped::Returned) if self.is_redundant(&mut bi_state) => {
                    return self.cut(bi_state, Cut::Lost, None);
                }
                Ok(Stepped::Going | Stepped::Returned) => bi_state.advance(),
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

    fn step_or_apply(&mut self, bi_state: &mut BiState<'c, M>) -> Step<Stepped> {
        self.work.instructions += 1;
        let (undecided, facts) =
            (bi_state.run.cx.path.undecided(), bi_state.run.cx.path.fact_count());
        let acts = match &bi_state.applying {
            Some(application) => application.is_at_action(),
            None => matches!(bi_state.run.frame.instruction(), Instruction::Action { .. }),
        };
        let stepped = match bi_state.applying.take() {
            Some(application) => bi_state.apply(application),
            None => self.step(bi_state),
        };
        let path = &bi_state.run.cx.path;
        self.work.undecided += path.undecided() - undecided;
        if acts && path.undecided() > undecided && path.fact_count() > facts {
            self.separations.push(Separation::new(path.clone(), facts, bi_state.place()));
        }
        stepped
    }

    /// Goes back to the call whose summary turned out not to describe it, to execute the callee.
    /// The other paths that came of that summary would then be there twice, so they go.
    fn take_back_summary(&mut self, bi_state: &mut BiState<'c, M>) {
        let Some(application) = bi_state.applying.take() else { return };
        let (has_forked, call) = (application.has_forked(bi_state), application.call);
        if has_forked {
            self.undescribed.insert((bi_state.at, call.callee));
            bi_state.call.iter().for_each(|call| self.calls[*call] = Progress::default());
            let trail = &call.before.run.trail;
            let mut stays = |other: &BiState<'c, M>| {
                let is_apart = other.run.trail.shared_with(trail) < trail.length;
                if !is_apart {
                    self.census.fork(0);
                }
                is_apart
            };
            self.waiting.values_mut().for_each(|level| level.retain(&mut stays));
            self.ended.retain(|other| stays(&other.bi_state));
            let returning = self.ended.iter().filter(|path| matches!(path.end, End::Return(_)));
            self.work.returns = returning.count();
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
        } else if fault.kind == Kind::InvalidPointer
            && bi_state.forks_here == 0
            && bi_state.relates_callers_pointers()
        {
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
