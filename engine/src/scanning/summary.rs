//! What a procedure does, for its callers.
//!
//! A case of a summary has a precondition, a postcondition and an outcome. It is kept as the
//! conditions and memory actions that lead from the one to the other, because a caller that repeats
//! those on its own memory meets aliasing, null and short arguments exactly as the code would.
//! Cases share their common beginnings, so a summary is a tree.

use gillie_gil::{Kind, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::narrow::Outcomes;
use super::path::{Cut, End, Ended, truth_for_null};
use crate::Memory;
use crate::execution::Given;
use crate::remarks::Remarks;

/// A summary is cut where it would have more effects than this.
const MOST_EFFECTS: usize = 6000;

/// What a fork came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A case of an action or an operator, or a branch with a fault on one side. In the library, any
    /// fork on a number that it was given.
    Check,
    /// Any other fork in the library.
    Library,
    /// A branch of the user's, of which one side leaves a loop.
    LoopTest,
    /// Any other branch of the user's.
    Test,
}

/// One side of a fork.
#[derive(Clone)]
pub(super) struct Fork {
    pub(super) condition: Term,
    pub(super) side: bool,
    pub(super) cause: Cause,
    /// Whether the path had forked at the same branch before.
    pub(super) is_repeated: bool,
    /// The instruction of the scanned procedure, and whether it forked itself and not in a callee.
    pub(super) at: usize,
    pub(super) is_own: bool,
}

impl Fork {
    pub(super) fn with_side(&self, side: bool) -> Fork {
        Fork { side, ..self.clone() }
    }

    /// What holds on this side.
    pub(super) fn fact(&self) -> Term {
        if self.side { self.condition.clone() } else { self.condition.not() }
    }

    /// Whether it takes a pointer to be null, where the user's code did not ask.
    pub(super) fn takes_null(&self) -> bool {
        matches!(self.cause, Cause::Check | Cause::Library)
            && truth_for_null(&self.condition) == Some(self.side)
    }
}

#[derive(Clone)]
pub(super) struct UnknownCall {
    /// The pointer that it goes through, if any.
    pub(super) callee: Option<Term>,
    pub(super) arguments: Vec<Term>,
    /// Otherwise it is the library's way to ask the world, and it returns.
    pub(super) is_users: bool,
    /// Whether it is in a callee that makes it on some paths only, as one calls an error handler.
    pub(super) is_optional: bool,
}

/// What came of an action.
#[derive(Clone)]
pub(super) enum Yield {
    /// Nothing that the code kept.
    Nothing,
    Value(Term),
    Fault,
}

#[derive(Clone)]
pub(super) enum Effect<M: Memory> {
    Fork(Fork),
    Assume(Term),
    /// A branch had only this side, perhaps because two pointers were taken not to alias.
    Holds(Term),
    /// The path is cut, or goes on past the bound alone, because this could go either way.
    Undecided(Term),
    /// The library did less than it can, as this value is not concrete.
    Symbolic(Term),
    /// `is_users` is false for an action of the library.
    Action {
        action: M::Action,
        arguments: Vec<Term>,
        result: Yield,
        site: Span,
        is_users: bool,
    },
    Allocate(Term),
    Input(Given),
    /// `at` is the instruction of the scanned procedure that led to it.
    Unknown {
        call: UnknownCall,
        at: usize,
        result: Term,
    },
}

pub(super) struct Stretch<M: Memory> {
    pub(super) effects: Vec<Effect<M>>,
    pub(super) next: Next,
    /// How the cases that go through it end.
    pub(super) outcomes: Outcomes,
}

pub(super) enum Next {
    /// The stretches for the false and the true side. `None` is a side that cannot happen.
    Fork(Fork, [Option<usize>; 2]),
    /// With what the path took for granted.
    End(End, Remarks),
}

pub(super) struct Summary<M: Memory> {
    pub(super) parameters: Vec<Term>,
    /// The first is the root.
    pub(super) stretches: Vec<Stretch<M>>,
    /// The faults that are its own, by instruction, and its leaks, which no caller reports again.
    pub(super) reported: FxHashSet<(Kind, usize)>,
    pub(super) leaked: FxHashSet<Span>,
    /// The faults that may or may not be its own.
    pub(super) doubted: FxHashSet<(Kind, usize)>,
    /// Whether some of the procedure's paths were not followed to their end.
    pub(super) has_cuts: bool,
}

impl<M: Memory> Summary<M> {
    pub(super) fn new(parameters: Vec<Term>) -> Summary<M> {
        Summary {
            parameters,
            stretches: Vec::new(),
            reported: FxHashSet::default(),
            leaked: FxHashSet::default(),
            doubted: FxHashSet::default(),
            has_cuts: false,
        }
    }

    /// Adds the paths, the earliest first. Those that do not fit end in [`Cut::Lost`].
    pub(super) fn fill(&mut self, paths: &[Ended<'_, M>]) {
        let mut room = MOST_EFFECTS;
        paths.iter().for_each(|path| self.add(path, &mut room));
        // A stretch comes before those that follow it.
        for index in (0..self.stretches.len()).rev() {
            self.stretches[index].outcomes = match &self.stretches[index].next {
                Next::End(end, _) => Outcomes::of(end),
                Next::Fork(_, sides) => {
                    let below = sides.iter().flatten().map(|side| self.stretches[*side].outcomes);
                    below.fold(Outcomes::default(), Outcomes::and)
                }
            };
        }
        self.has_cuts =
            self.stretches.iter().any(|stretch| matches!(stretch.next, Next::End(End::Cut(_), _)));
    }

    fn add(&mut self, path: &Ended<'_, M>, room: &mut usize) {
        let mut effects: Vec<&Effect<M>> = path.bi_state.effects.iter().collect();
        effects.reverse();
        let runs = effects.split_inclusive(|effect| matches!(effect, Effect::Fork(_)));
        let mut at = (!self.stretches.is_empty()).then_some(0);
        let mut parent: Option<(usize, bool)> = None;
        for run in runs.chain([&[][..]]) {
            let (plain, fork) = match run.split_last() {
                Some((Effect::Fork(fork), plain)) => (plain, Some(fork)),
                _ => (run, None),
            };
            let index = at.unwrap_or(self.stretches.len());
            if at.is_none() {
                self.stretches.push(stretch(plain, fork, path, room));
                if let Some((parent, side)) = parent
                    && let Next::Fork(_, sides) = &mut self.stretches[parent].next
                {
                    sides[usize::from(side)] = Some(index);
                }
            }
            let (Next::Fork(_, sides), Some(fork)) = (&self.stretches[index].next, fork) else {
                return;
            };
            (at, parent) = (sides[usize::from(fork.side)], Some((index, fork.side)));
        }
    }
}

/// The part of a path from one fork to the next, or to its end.
fn stretch<M: Memory>(
    plain: &[&Effect<M>],
    fork: Option<&Fork>,
    path: &Ended<'_, M>,
    room: &mut usize,
) -> Stretch<M> {
    let ending = |end| Next::End(end, path.bi_state.run.cx.remarks.clone());
    let outcomes = Outcomes::default();
    if plain.len() >= *room {
        return Stretch { effects: Vec::new(), next: ending(End::Cut(Cut::Lost)), outcomes };
    }
    *room -= plain.len() + 1;
    // What a path does past the bound is only looked at for faults of its own.
    let is_past_bound = matches!(plain.last(), Some(Effect::Undecided(_)));
    let next = match fork {
        _ if is_past_bound => ending(End::Cut(Cut::Bound)),
        Some(fork) => Next::Fork(fork.clone(), [None; 2]),
        None => ending(path.end.clone()),
    };
    Stretch { effects: plain.iter().copied().cloned().collect(), next, outcomes }
}
