//! Follows paths through one round of a loop, or through a whole program.
//!
//! A loop is a stretch of instructions that a later one jumps back into. Nothing relies on it being
//! entered at its head or nested in others: a path that leaves the stretch is an exit wherever it
//! goes, and the round around it follows that path on.

use gillie_gil::{Kind, Request, Span};
use gillie_solver::Term;

use super::Safety;
use super::invariant::{Invariant, Round};
use super::work::{Attempt, Failure, Work};
use crate::budget::Budget;
use crate::code::Instruction;
use crate::execution::{Answers, Event, State};
use crate::remarks::Remark;
use crate::stop::Reason;
use crate::{InputOrigin, Memory, Step, sentence};

const DEEPEST_NESTING: u32 = 8;
/// How many rounds of a loop with a concrete count are followed exactly: on one path, and on several.
const EXACT_ROUNDS: [u32; 2] = [1024, 12];
const MOST_EXACT_PATHS: usize = 4;
/// How many first rounds may be taken off a loop, as they may set what later ones only change.
const MOST_PEELED: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Loop {
    depth: u32,
    head: usize,
    end: usize,
}

impl Loop {
    fn holds(self, at: usize) -> bool {
        (self.head..=self.end).contains(&at)
    }

    fn is_left_by<M: Memory>(self, state: &State<'_, M>) -> bool {
        state.depth < self.depth || state.depth == self.depth && !self.holds(state.frame.at)
    }

    /// Whether a path stands at a test that could leave it, and whose truth is concrete.
    fn is_counted_by<M: Memory>(self, state: &State<'_, M>) -> bool {
        let (frame, instruction) = (&state.frame, state.frame.instruction());
        matches!(instruction, Instruction::Branch(condition, _) if state.depth == self.depth
            && !instruction.successors(frame.at).all(|to| self.holds(to))
            && condition.quick_truth(&frame.variables).is_some())
    }
}

pub(super) struct Prover<'a> {
    answers: &'a Answers<'a>,
    budget: Budget<'a>,
    pub(super) work: Work,
    pub(super) safety: Safety,
    nesting: u32,
    has_generalised: bool,
}

/// A path that waits, and whether it has just come to its instruction or has forked there.
enum Waiting<'c, M: Memory> {
    Arrived(State<'c, M>),
    Resumed(State<'c, M>),
}

impl<'a> Prover<'a> {
    pub(super) fn new(answers: &'a Answers<'a>, budget: Budget<'a>) -> Self {
        let (work, safety) = Default::default();
        Prover { answers, budget, work, safety, nesting: 0, has_generalised: false }
    }

    /// Follows all the paths from a state, which is at the head of the loop if there is one.
    pub(super) fn follow<'c, M: Memory>(
        &mut self,
        first: State<'c, M>,
        scope: Option<Loop>,
    ) -> Attempt<Round<'c, M>> {
        let mut round = Round::default();
        let mut waiting =
            vec![if scope.is_some() { Waiting::Resumed(first) } else { Waiting::Arrived(first) }];
        while let Some(next) = waiting.pop() {
            let state = match next {
                Waiting::Resumed(state) => state,
                Waiting::Arrived(state) => match (scope, loop_at(&state)) {
                    (Some(own), _) if own.is_left_by(&state) => {
                        round.exits.push(state);
                        continue;
                    }
                    (Some(own), Some(met)) if (own.depth, own.head) == (met.depth, met.head) => {
                        round.returns.push(state);
                        continue;
                    }
                    (_, Some(inner)) => {
                        waiting.extend(self.exits(state, inner)?.into_iter().map(Waiting::Arrived));
                        continue;
                    }
                    (_, None) => state,
                },
            };
            waiting.extend(self.stretch(state, scope, &mut round.is_counted)?);
        }
        Ok(round)
    }

    /// Follows a path until it forks, ends, or comes to the edge of a loop.
    fn stretch<'c, M: Memory>(
        &mut self,
        mut state: State<'c, M>,
        scope: Option<Loop>,
        is_counted: &mut bool,
    ) -> Attempt<Vec<Waiting<'c, M>>> {
        self.budget.check().map_err(|_| Failure::TooHard)?;
        loop {
            self.work.steps += 1;
            *is_counted |= scope.is_some_and(|own| own.is_counted_by(&state));
            let undecided = state.cx.path.undecided();
            let stepped = self.step(&mut state).map_err(|stop| *stop.0);
            self.work.count_undecided(state.cx.path.undecided() - undecided);
            self.work.check()?;
            match stepped {
                Ok(true) if loop_at(&state).is_some() => break,
                Ok(true) if scope.is_some_and(|own| own.is_left_by(&state)) => break,
                Ok(true) => {}
                Ok(false) | Err(Reason::Vanish) => {
                    self.note_remarks(&state);
                    return Ok(Vec::new());
                }
                Err(Reason::Split(condition)) => {
                    self.work.count_question();
                    let sides = [(state.clone(), true), (state, false)].into_iter();
                    let sides = sides.filter_map(|(mut side, truth)| {
                        side.take_side(&condition, truth).then_some(Waiting::Resumed(side))
                    });
                    return Ok(sides.collect());
                }
                Err(_) if self.work.proves(&mut state.cx.path, &Term::Bool(false)) => {
                    return Ok(Vec::new());
                }
                Err(_) => {
                    let latest = state.cx.path.fact_count().saturating_sub(1);
                    return Err(Failure::Fault(Term::all(state.cx.path.facts_since(latest))));
                }
            }
        }
        self.note_remarks(&state);
        Ok(vec![Waiting::Arrived(state)])
    }

    /// `false` when the path has ended with no fault.
    fn step<M: Memory>(&mut self, state: &mut State<'_, M>) -> Step<bool> {
        let assumes =
            matches!(state.frame.instruction(), Instruction::Assume { .. } | Instruction::Vanish);
        self.safety.may_be_vacuous |= assumes && self.has_generalised;
        match state.step()? {
            Event::Next => {}
            Event::Call(callee) => state.enter(callee)?,
            Event::Proof => state.frame.at += 1,
            Event::Input(domain) => {
                let origin = InputOrigin::Asked(*state.frame.site());
                state.complete_with_symbol(String::new(), domain, origin);
            }
            Event::Finished | Event::Request(Request::Exit) => {
                let value = state.exit_value()?;
                for (leak, _) in state.possible_leaks_at_end(&value) {
                    self.note_warning(Kind::Leak, leak.site.unwrap_or(Span::NONE));
                }
                return Ok(false);
            }
            Event::Request(Request::Abort) => {
                self.safety.may_be_vacuous |= self.has_generalised;
                return Ok(false);
            }
            Event::Request(request) if request.is_for_source() => {
                return state.cx.fail(Kind::Unsupported, sentence!["input of any length"]);
            }
            Event::Request(request) => self.answers.give(state, request)?,
        }
        Ok(true)
    }

    fn note_remarks<M: Memory>(&mut self, state: &State<'_, M>) {
        for remark in state.cx.remarks.iter() {
            match remark {
                Remark::Assumed(clause) => self.safety.assumed.assume(clause),
                Remark::Warning(kind, place, _) => self.note_warning(*kind, *place),
            }
        }
    }

    fn note_warning(&mut self, kind: Kind, place: Span) {
        if !self.safety.warnings.contains(&(kind, place)) {
            self.safety.warnings.push((kind, place));
        }
    }

    /// States that stand for all in which a path that comes to a loop can leave it.
    fn exits<'c, M: Memory>(
        &mut self,
        entry: State<'c, M>,
        scope: Loop,
    ) -> Attempt<Vec<State<'c, M>>> {
        if self.nesting >= DEEPEST_NESTING {
            return Err(Failure::TooHard);
        }
        self.nesting += 1;
        let exits = self.unroll(entry, scope);
        self.nesting -= 1;
        exits
    }

    fn unroll<'c, M: Memory>(
        &mut self,
        entry: State<'c, M>,
        scope: Loop,
    ) -> Attempt<Vec<State<'c, M>>> {
        let (mut heads, mut exits) = (vec![(entry, 0, 0)], Vec::new());
        while let Some((head, rounds, mut peeled)) = heads.pop() {
            let round = self.follow(head.clone(), Some(scope))?;
            let paths = heads.len() + round.returns.len() + round.exits.len();
            let is_exact = round.is_counted
                && rounds < EXACT_ROUNDS[usize::from(paths > 1)]
                && paths <= MOST_EXACT_PATHS;
            if !is_exact && !round.returns.is_empty() {
                match self.fixpoint(head, &round.returns, scope) {
                    Err(Failure::Shape) if peeled < MOST_PEELED => peeled += 1,
                    outcome => {
                        exits.extend(outcome?);
                        continue;
                    }
                }
            }
            exits.extend(round.exits);
            heads.extend(round.returns.into_iter().map(|state| (state, rounds + 1, peeled)));
        }
        Ok(exits)
    }

    /// The exits of a round from a state that stands for `entry` and for all that comes of it at
    /// the loop's head. `samples` are the states after its first round.
    fn fixpoint<'c, M: Memory>(
        &mut self,
        entry: State<'c, M>,
        samples: &[State<'c, M>],
        scope: Loop,
    ) -> Attempt<Vec<State<'c, M>>> {
        self.has_generalised = true;
        let mut invariant = Invariant::new(entry, samples, &mut self.work)?;
        loop {
            let general = invariant.state()?;
            match self.follow(general.clone(), Some(scope)) {
                Ok(mut round) => {
                    if invariant.is_restored(&general, &mut round, &mut self.work)? {
                        return Ok(round.exits);
                    }
                }
                Err(Failure::Fault(cause)) if invariant.rules_out(&cause, &mut self.work) => {}
                Err(failure) => return Err(failure),
            }
            self.work.check()?;
        }
    }
}

/// The loop whose head a path stands at.
fn loop_at<M: Memory>(state: &State<'_, M>) -> Option<Loop> {
    let (flow, head) = (state.frame.body.flow(), state.frame.at);
    flow.is_head(head).then(|| Loop { depth: state.depth, head, end: flow.loop_end(head) })
}
