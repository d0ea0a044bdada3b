//! Follows the paths of one procedure from an empty heap, asking the caller for what is missing.
//!
//! This is the scheduler. A path is in exactly one place: being followed, waiting, or ended. The
//! census is told of each fork, and [`super::account`] ends each path in it.

use std::collections::BTreeMap;

use gillie_gil::Kind;
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::Scanner;
use super::aliasing::Separation;
use super::forks::Allowances;
use super::narrow::{Outcomes, Progress};
use super::path::{Cut, End, Ended, Mode, Scout};
use super::step::Stepped;
use crate::budget::Budget;
use crate::code::{Instruction, ProcedureId};
use crate::ending::{Census, PathEnd};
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
pub(super) struct Work {
    /// Paths that return.
    pub(super) returns: usize,
    pub(super) forks: usize,
    pub(super) instructions: usize,
    /// Needs, where each counts as many as its path has needed blocks.
    pub(super) supplying: usize,
    pub(super) undecided: u64,
}

impl Work {
    /// What one look at a procedure may take. A long one gets a path for each of its branches.
    pub(super) fn for_procedure(branches: usize) -> Work {
        Work {
            returns: 160 + branches,
            forks: 1200 + branches,
            instructions: 2_000_000,
            supplying: 60_000,
            undecided: 240,
        }
    }
}

pub(super) struct Exploration<'s, 'c, M: Memory> {
    pub(super) scanner: &'c Scanner<'s, M>,
    pub(super) procedure: ProcedureId,
    budget: Budget<'c>,
    limit: Work,
    pub(super) work: Work,
    pub(super) allowances: Allowances,
    /// Paths that have gone round loops least come first, and of those the newest.
    waiting: BTreeMap<u32, Vec<Scout<'c, M>>>,
    /// The calls, by own instruction and callee, whose summary failed only after a fork.
    pub(super) undescribed: FxHashSet<(usize, ProcedureId)>,
    /// The own instructions at which a check has failed.
    checked: FxHashSet<usize>,
    pub(super) calls: Vec<Progress>,
    has_cut_a_long_path: bool,
    /// Whether a patient path compared two numbers that more rounds could bring together.
    pub(super) has_seen_threshold: bool,
    /// What actions assumed while the solver was undecided.
    pub(super) separations: Vec<Separation>,
    pub(super) ended: Vec<Ended<'c, M>>,
    /// The paths of `ended` are still open in it.
    pub(super) census: Census,
}

impl<'s, 'c, M: Memory> Exploration<'s, 'c, M> {
    pub(super) fn new(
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
    pub(super) fn run(mut self, starts: Vec<Scout<'c, M>>) -> Self {
        self.census.begin(1);
        self.go_on_as(starts);
        while let Some(mut level) = self.waiting.first_entry() {
            match level.get_mut().pop() {
                Some(scout) => self.follow(scout),
                None => drop(level.remove()),
            }
        }
        self
    }

    /// Lets the current path go on as these. The last is followed first.
    pub(super) fn go_on_as(&mut self, sides: Vec<Scout<'c, M>>) {
        self.census.fork(sides.len());
        for scout in sides {
            self.waiting.entry(scout.repeats).or_default().push(scout);
        }
    }

    fn end(&mut self, mut scout: Scout<'c, M>, end: End, fault: Option<Fault>) {
        self.note_outcome(&scout, Outcomes::of(&end));
        if matches!(end, End::Fault(_) | End::Return(_)) {
            // Only a path that may go on needs its variables, and there may be thousands of both.
            scout.run.frame.variables = Vec::new();
        }
        // A check that fails leaves as many paths as before, so straight code may have any number.
        let is_first_check = scout.is_in_own_text() && scout.forks_here > 0 && scout.repeats == 0;
        if matches!(end, End::Fault(_)) && is_first_check && self.checked.insert(scout.at) {
            self.limit.forks += 1;
        }
        self.work.returns += usize::from(matches!(end, End::Return(_)));
        self.ended.push(Ended::new(scout, end, fault));
    }

    /// Gives up following a path exactly. One that is already widened is widened again.
    pub(super) fn cut(&mut self, scout: Scout<'c, M>, why: Cut, fault: Option<Fault>) {
        self.has_cut_a_long_path |= why == Cut::Length;
        if scout.mode == Mode::Widened {
            let onward = self.scanner.widen(&scout, why);
            if !onward.is_empty() {
                self.work.forks += onward.len() - 1;
                return self.go_on_as(onward);
            }
        }
        self.end(scout, End::Cut(why), fault);
    }

    fn give_up(&mut self, scout: Scout<'c, M>, mut gap: Fault) {
        gap.span = Some(self.scanner.code.procedure(self.procedure).span);
        self.end(scout, End::Cut(Cut::Gap(gap.kind)), Some(gap));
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

    fn is_too_long(&self, scout: &Scout<'c, M>) -> bool {
        let is_hurried = self.has_cut_a_long_path || scout.mode == Mode::Widened;
        let share = if is_hurried { AFTER_A_LONG_PATH } else { 1 };
        // Straight code ends by itself, however long it is.
        let is_repeating = || !scout.is_in_own_text() || scout.passes(scout.at) > 0;
        (scout.instructions > LONGEST / share || scout.need_count > MOST_NEEDS / share)
            && is_repeating()
    }

    fn follow(&mut self, mut scout: Scout<'c, M>) {
        const BETWEEN_CHECKS: u32 = 8;
        if scout.has_left {
            return self.end(scout, End::Return(Term::Uninit), None);
        }
        for count in 0u32.. {
            if count.is_multiple_of(BETWEEN_CHECKS) {
                if let Err(stop) = self.check_work()
                    && let Reason::Fault(gap) = *stop.0
                {
                    return self.give_up(scout, gap);
                }
                if self.is_too_long(&scout) {
                    return self.cut(scout, Cut::Length, None);
                }
            }
            match self.step_or_apply(&mut scout).map_err(|stop| *stop.0) {
                Ok(Stepped::Going | Stepped::Returned) if self.is_redundant(&mut scout) => {
                    return self.cut(scout, Cut::Lost, None);
                }
                Ok(Stepped::Going | Stepped::Returned) => scout.advance(),
                Ok(Stepped::Undescribed) => self.take_back_summary(&mut scout),
                Ok(Stepped::Ended(End::Cut(why))) => return self.cut(scout, why, None),
                Ok(Stepped::Ended(end)) => return self.end(scout, end, None),
                Ok(Stepped::Test(_)) | Err(Reason::Split(_))
                    if scout.run.cx.path.undecided() > UNDECIDED_ON_PATH =>
                {
                    return self.give_up(scout, too_hard());
                }
                Ok(Stepped::Test(condition)) => return self.fork_at_test(scout, condition),
                Err(Reason::Split(condition)) => return self.fork_in_step(scout, condition),
                Err(Reason::Missing { fix, .. }) => {
                    if !self.supply(&mut scout, fix) {
                        return self.unmended(scout);
                    }
                }
                Err(Reason::Fault(fault)) => return self.faulted(scout, fault),
                Err(Reason::UnknownCallee) => return self.cut(scout, Cut::Lost, None),
                Err(Reason::Vanish) => return self.census.end(PathEnd::Infeasible),
            }
        }
    }

    fn step_or_apply(&mut self, scout: &mut Scout<'c, M>) -> Step<Stepped> {
        self.work.instructions += 1;
        let (undecided, facts) = (scout.run.cx.path.undecided(), scout.run.cx.path.fact_count());
        let acts = match &scout.applying {
            Some(application) => application.is_at_action(),
            None => matches!(scout.run.frame.instruction(), Instruction::Action { .. }),
        };
        let stepped = match scout.applying.take() {
            Some(application) => scout.apply(application),
            None => self.step(scout),
        };
        let path = &scout.run.cx.path;
        self.work.undecided += path.undecided() - undecided;
        if acts && path.undecided() > undecided && path.fact_count() > facts {
            self.separations.push(Separation::new(path.clone(), facts, scout.place()));
        }
        stepped
    }

    /// Goes back to the call whose summary turned out not to describe it, to execute the callee.
    /// The other paths that came of that summary would then be there twice, so they go.
    fn take_back_summary(&mut self, scout: &mut Scout<'c, M>) {
        let Some(application) = scout.applying.take() else { return };
        let (has_forked, call) = (application.has_forked(scout), application.call);
        if has_forked {
            self.undescribed.insert((scout.at, call.callee));
            scout.call.iter().for_each(|call| self.calls[*call] = Progress::default());
            let trail = &call.before.run.trail;
            let mut stays = |other: &Scout<'c, M>| {
                let is_apart = other.run.trail.shared_with(trail) < trail.length;
                if !is_apart {
                    self.census.fork(0);
                }
                is_apart
            };
            self.waiting.values_mut().for_each(|level| level.retain(&mut stays));
            self.ended.retain(|other| stays(&other.scout));
            let returning = self.ended.iter().filter(|path| matches!(path.end, End::Return(_)));
            self.work.returns = returning.count();
        }
        let variables = std::mem::take(&mut scout.run.frame.variables);
        *scout = Scout { must_execute: true, ..call.before.clone() };
        scout.run.frame.variables = variables;
    }

    /// Adds what was missing, or answers `false` and leaves the path's facts as they were. The
    /// fix's own symbols are made anew when the step is, so it cannot fork on them.
    fn supply(&mut self, scout: &mut Scout<'c, M>, fix: Vec<Resource>) -> bool {
        self.work.supplying += 1 + scout.needed_blocks.len();
        let before = scout.run.cx.clone();
        let is_mended = !fix.is_empty() && scout.abduce(fix).is_ok();
        if !is_mended {
            scout.run.cx = before;
        }
        is_mended
    }

    fn unmended(&mut self, mut scout: Scout<'c, M>) {
        if !scout.run.cx.path_is_possible() {
            self.census.end(PathEnd::Infeasible);
        } else if scout.run.cx.path.undecided() == 0 {
            self.cut(scout, Cut::Lost, None);
        } else {
            let message = sentence!["the solver cannot tell what memory this uses"];
            self.faulted(scout, Fault::new(Kind::Solver, message));
        }
    }

    fn faulted(&mut self, scout: Scout<'c, M>, mut fault: Fault) {
        if let Some(term) = fault.needs_concrete.take() {
            self.try_one_value(scout, &term);
        } else if fault.kind.is_gap() {
            fault.span = Some(scout.place());
            self.cut(scout, Cut::Gap(fault.kind), Some(fault));
        } else if fault.kind == Kind::InvalidPointer
            && scout.forks_here == 0
            && scout.relates_callers_pointers()
        {
            self.cut(scout, Cut::Apart, None);
        } else if fault.kind == Kind::UndefinedBehaviour && scout.has_just_called_unknown() {
            // Code that must not be reached says that the call before it never returns.
            self.end(scout, End::Abort, None);
        } else {
            self.end(scout, End::Fault(fault.kind), Some(fault));
        }
    }
}

fn too_hard() -> Fault {
    let message = "the conditions on some paths of this function are too hard for a scan, so they were not followed further";
    Fault::new(Kind::Solver, sentence![message])
}
