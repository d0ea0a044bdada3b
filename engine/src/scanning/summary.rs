//! What a procedure does, for its callers.
//!
//! A case of a summary has a precondition, a postcondition and an outcome. It is kept as the
//! conditions and memory actions that lead from the one to the other, because a caller that repeats
//! those on its own memory meets aliasing, null and short arguments exactly as the code would.
//! Cases share their common beginnings, so a summary is a tree.

use gillie_gil::{Kind, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::path::{End, Ended};
use crate::Memory;
use crate::execution::Given;

/// A summary is cut where it would have more effects than this.
const MOST_EFFECTS: usize = 6000;

/// What a fork came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A case of a memory action, such as whether `free` is given null.
    Action,
    Code,
    /// A branch at which the path had forked before.
    Loop,
}

#[derive(Clone)]
pub(super) enum Effect<M: Memory> {
    /// One side of a fork.
    Fork {
        condition: Term,
        side: bool,
        cause: Cause,
    },
    Assume(Term),
    Action {
        action: M::Action,
        arguments: Vec<Term>,
        result: Term,
        site: Span,
    },
    Allocate(Term),
    Input(Given),
    /// A call of unknown code, through `callee` if that was a pointer.
    Unknown {
        callee: Option<Term>,
        arguments: Vec<Term>,
        result: Term,
    },
    /// The path went on past the bound, only to look for faults of its own.
    Overrun,
}

pub(super) struct Stretch<M: Memory> {
    pub(super) effects: Vec<Effect<M>>,
    pub(super) next: Next,
}

pub(super) enum Next {
    /// The stretches for the false and the true side. `None` is a side that cannot happen.
    Fork {
        condition: Term,
        sides: [Option<usize>; 2],
        cause: Cause,
    },
    End(End),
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

    /// Adds the paths, the earliest first. It answers whether all of them fitted.
    pub(super) fn fill(&mut self, paths: &[Ended<'_, M>]) -> bool {
        let mut room = MOST_EFFECTS;
        let mut whole = true;
        for path in paths {
            whole &= self.add(path, &mut room);
        }
        self.has_cuts =
            self.stretches.iter().any(|stretch| matches!(stretch.next, Next::End(End::Cut)));
        whole
    }

    fn add(&mut self, path: &Ended<'_, M>, room: &mut usize) -> bool {
        let mut effects: Vec<&Effect<M>> = path.scout.effects.iter().collect();
        effects.reverse();
        let runs = effects
            .split_inclusive(|effect| matches!(effect, Effect::Fork { .. }))
            .chain([&[][..]]);
        let mut at = (!self.stretches.is_empty()).then_some(0);
        let mut parent: Option<(usize, bool)> = None;
        for run in runs {
            let (plain, fork) = match run.split_last() {
                Some((Effect::Fork { condition, side, cause }, plain)) => {
                    (plain, Some((condition, *side, *cause)))
                }
                _ => (run, None),
            };
            let index = at.unwrap_or(self.stretches.len());
            let mut fits = true;
            if at.is_none() {
                let overruns = plain.iter().any(|effect| matches!(effect, Effect::Overrun));
                fits = overruns || plain.len() < *room;
                self.stretches.push(if overruns || !fits {
                    Stretch { effects: Vec::new(), next: Next::End(End::Cut) }
                } else {
                    *room -= plain.len() + 1;
                    let next = fork.map_or_else(
                        || Next::End(path.end.clone()),
                        |(condition, _, cause)| Next::Fork {
                            condition: condition.clone(),
                            sides: [None; 2],
                            cause,
                        },
                    );
                    Stretch { effects: plain.iter().copied().cloned().collect(), next }
                });
                if let Some((parent, side)) = parent
                    && let Next::Fork { sides, .. } = &mut self.stretches[parent].next
                {
                    sides[usize::from(side)] = Some(index);
                }
            }
            let (Next::Fork { sides, .. }, Some((_, side, _))) =
                (&self.stretches[index].next, fork)
            else {
                return fits;
            };
            (at, parent) = (sides[usize::from(side)], Some((index, side)));
        }
        true
    }
}
