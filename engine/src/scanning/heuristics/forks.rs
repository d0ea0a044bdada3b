//! Which sides of a fork a scan follows. A side that is not followed ends as a cut path, so that
//! blame can count it as a way out.

use gillie_gil::{Domain, Type};
use gillie_solver::Term;

use super::explore::Exploration;
use super::patience::PATIENT_UNROLL;
use crate::Memory;
use crate::code::Instruction;
use crate::scanning::abduction::effect::{Cause, Cut, Effect, Fork, truth_for_null};
use crate::scanning::abduction::path::{BiState, Mode};

const UNROLL: u32 = 3;
/// How far past the bound one path goes alone, and how many may.
const OVERRUN: u32 = 72;
const OVERRUNS: u32 = 3;
/// How many forks inside loops of a concrete count may be followed on one side only.
const PINNED: u32 = 300;
/// How often one execution of an instruction may fork, as it does when it tries values in turn.
const FORKS_AT_ONCE: u32 = 12;
/// After so many forks on whether an action is given null, a path gives null to one action only.
/// A destructor then has a path for each member, and not one for each set of members.
const NULL_FORKS: u32 = 16;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// Forks inside an action, an operator or a summary.
    pub(in crate::scanning) fn fork_in_step(&mut self, bi_state: BiState<'c, M>, condition: Term) {
        let mut fork = bi_state.fork(condition.clone(), bi_state.cause_of_check(&condition));
        if let Some(theirs) = bi_state.applying.as_ref().and_then(|application| application.fork())
        {
            (fork.cause, fork.is_repeated) = (theirs.cause, theirs.is_repeated);
        }
        let null_side = truth_for_null(&fork.condition)
            .filter(|_| matches!(fork.cause, Cause::Check | Cause::Library));
        self.allowances.null_forks += u32::from(null_side.is_some());
        match null_side {
            Some(null)
                if bi_state.nulls > 0
                    && self.guide.is_none()
                    && self.allowances.null_forks > NULL_FORKS =>
            {
                self.follow_one_side(bi_state, fork.with_side(!null), Cut::Bound)
            }
            _ if bi_state.forks_here >= FORKS_AT_ONCE => {
                self.follow_one_side(bi_state, fork, Cut::Value)
            }
            _ => self.follow_both_sides(bi_state, &fork),
        }
    }

    /// Forks on the condition of the current branch.
    pub(in crate::scanning) fn fork_at_test(
        &mut self,
        mut bi_state: BiState<'c, M>,
        condition: Term,
    ) {
        let frame = &bi_state.run.frame;
        let (body, at) = (frame.body, frame.at);
        // The side that faults ends at once, so such a branch needs no bound.
        let faults = |side: usize| matches!(body.instructions[side], Instruction::Fail(..));
        if frame.instruction().successors(at).any(faults) {
            let fork = bi_state.fork(condition.clone(), bi_state.cause_of_check(&condition));
            return self.follow_both_sides(bi_state, &fork);
        }
        let stays = self.scanner.flow(body).sides_that_stay(at);
        let cause = match body.library {
            true => bi_state.cause_of_check(&condition),
            false if stays[0] != stays[1] => Cause::LoopTest,
            false => Cause::Test,
        };
        let count = bi_state.run.forks.count(bi_state.run.instruction_id());
        let fork = Fork { is_repeated: count > 1, ..bi_state.fork(condition, cause) };
        let unroll = self.scanner.options.unroll.unwrap_or(UNROLL);
        let unroll = match bi_state.mode {
            Mode::Usual | Mode::Exposed => unroll,
            Mode::Patient => unroll.max(PATIENT_UNROLL),
            // A guided path makes one round of a loop stand for all.
            Mode::Widened if self.guide.is_some() && fork.is_own => u32::MAX,
            Mode::Widened | Mode::Onward => 1,
        };
        match count.saturating_sub(unroll) {
            0 => self.follow_both_sides(bi_state, &fork),
            excess => self.past_bound(bi_state, Fork { is_repeated: false, ..fork }, stays, excess),
        }
    }

    /// Past the bound one path may go on alone: through a loop whose own count is concrete, or
    /// round one whose count is an argument that the procedure has limited.
    fn past_bound(
        &mut self,
        mut bi_state: BiState<'c, M>,
        fork: Fork,
        stays: [bool; 2],
        excess: u32,
    ) {
        let is_exact = bi_state.mode.is_exact();
        if is_exact && stays == [true, true] && self.allowances.pinned < PINNED {
            self.allowances.pinned += 1;
            return self.follow_one_side(bi_state, fork.with_side(false), Cut::Bound);
        }
        bi_state.effects.push(Effect::Undecided(fork.condition.clone()));
        if is_exact
            && stays[0] != stays[1]
            && excess <= OVERRUN
            && (excess > 1 || self.allowances.overruns < OVERRUNS)
            && bi_state.is_on_limited_arguments(&fork.condition)
        {
            self.allowances.overruns += u32::from(excess == 1);
            return self.follow_one_side(bi_state, fork.with_side(stays[1]), Cut::Bound);
        }
        self.cut(bi_state, Cut::Bound, None);
    }

    /// Goes on with the smallest values for the symbols of a term that a step needs to be concrete.
    pub(in crate::scanning) fn try_one_value(&mut self, mut bi_state: BiState<'c, M>, term: &Term) {
        let may_try = bi_state.mode != Mode::Widened && bi_state.forks_here < FORKS_AT_ONCE;
        let symbols: Vec<Term> = term.variables().map(|variable| variable.term()).collect();
        let model = may_try.then(|| bi_state.run.cx.path.smallest_model(&symbols)).flatten();
        let fixed = model.and_then(|model| {
            let value =
                |symbol: &Term| Some(symbol.equals(&Term::from_value(&model.evaluate(symbol)?)));
            symbols.iter().map(value).collect::<Option<Vec<Term>>>()
        });
        match fixed {
            Some(fixed) => {
                let fork = bi_state.fork(Term::all(fixed), Cause::Library);
                self.follow_one_side(bi_state, fork, Cut::Value);
            }
            None => self.cut(bi_state, Cut::Value, None),
        }
    }

    fn follow_both_sides(&mut self, mut bi_state: BiState<'c, M>, fork: &Fork) {
        self.note_fork_in_call(&mut bi_state);
        self.work.forks += 1;
        let sides =
            [bi_state.clone().side(fork.with_side(true)), bi_state.side(fork.with_side(false))];
        self.go_on_as(sides.into_iter().flatten().collect());
    }

    fn follow_one_side(&mut self, bi_state: BiState<'c, M>, fork: Fork, why: Cut) {
        self.work.forks += 1;
        if let Some(other) = bi_state.clone().side(fork.with_side(!fork.side)) {
            self.census.fork(2);
            self.cut(other, why, None);
        }
        self.go_on_as(bi_state.side(fork).into_iter().collect());
    }
}

impl<M: Memory> BiState<'_, M> {
    /// The true side of a fork in the current step.
    fn fork(&self, condition: Term, cause: Cause) -> Fork {
        let (at, is_own) = (self.at, self.is_in_own_text());
        Fork { condition, side: true, cause, is_repeated: false, at, is_own }
    }

    /// What a fork that is no test of the user's comes from.
    fn cause_of_check(&self, condition: &Term) -> Cause {
        let given = self.library_arguments.iter().flat_map(Term::variables);
        let mut numbers = given.filter(|it| it.domain() != Domain::Of(Type::Pointer));
        let is_check = !self.run.frame.body.library
            || self.applying.is_some()
            || numbers.any(|number| condition.variables().any(|it| it == number));
        if is_check { Cause::Check } else { Cause::Library }
    }

    /// Whether a condition is on integer arguments only, which the path knows to be small.
    fn is_on_limited_arguments(&self, condition: &Term) -> bool {
        condition.variables().all(|variable| {
            let greatest = || self.run.cx.path.range(&variable.term().cast(Type::Int)).1;
            (variable.id() as usize) < self.body.parameters
                && variable.domain() != Domain::Of(Type::Pointer)
                && greatest().is_some_and(|greatest| greatest <= 4 * i128::from(OVERRUN))
        })
    }
}
