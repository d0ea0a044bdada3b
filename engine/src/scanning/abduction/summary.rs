//! What a procedure does, for its callers.
//!
//! A case of a summary has a precondition, a postcondition and an outcome. It is kept as the
//! conditions and memory actions that lead from the one to the other, because a caller that repeats
//! those on its own memory meets aliasing, null and short arguments exactly as the code would.
//! Cases share their common beginnings, so a summary is a tree.

use gillie_gil::{Kind, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::effect::{Cut, Effect, End, Fork, Outcomes};
use crate::Memory;
use crate::chain::Chain;
use crate::remarks::Remarks;

/// A summary is cut where it would have more effects than this.
const MOST_EFFECTS: usize = 6000;

pub(in crate::scanning) struct Stretch<M: Memory> {
    pub(in crate::scanning) effects: Vec<Effect<M>>,
    pub(in crate::scanning) next: Next,
    /// How the cases that go through it end.
    pub(in crate::scanning) outcomes: Outcomes,
}

pub(in crate::scanning) enum Next {
    /// The stretches for the false and the true side. `None` is a side that cannot happen.
    Fork(Fork, [Option<usize>; 2]),
    /// With what the path took for granted.
    End(End, Remarks),
}

pub(in crate::scanning) struct Summary<M: Memory> {
    pub(in crate::scanning) parameters: Vec<Term>,
    /// The first is the root.
    pub(in crate::scanning) stretches: Vec<Stretch<M>>,
    /// The faults that are its own, by instruction, which no caller reports again.
    pub(in crate::scanning) reported: FxHashSet<(Kind, usize)>,
    /// Those that it warned of, or that stand in a callee. A caller that makes one certain fails.
    pub(in crate::scanning) suspected: FxHashSet<(Kind, usize)>,
    /// Where the blocks were made that it or a callee loses, and where the locals end that they return.
    pub(in crate::scanning) blamed_places: FxHashSet<Span>,
    /// The faults that may or may not be its own.
    pub(in crate::scanning) doubted: FxHashSet<(Kind, usize)>,
    /// Whether some of the procedure's paths were not followed to their end.
    pub(in crate::scanning) has_cuts: bool,
}

/// One path of the procedure.
pub(in crate::scanning) struct Case<'p, M: Memory> {
    pub(super) effects: &'p Chain<Effect<M>>,
    pub(super) end: &'p End,
    pub(super) remarks: &'p Remarks,
}

impl<M: Memory> Summary<M> {
    pub(in crate::scanning) fn new(parameters: Vec<Term>) -> Summary<M> {
        Summary {
            parameters,
            stretches: Vec::new(),
            reported: FxHashSet::default(),
            suspected: FxHashSet::default(),
            blamed_places: FxHashSet::default(),
            doubted: FxHashSet::default(),
            has_cuts: false,
        }
    }

    /// Adds the paths, the earliest first. Those that do not fit end in [`Cut::Lost`].
    pub(in crate::scanning) fn fill<'p>(&mut self, paths: impl Iterator<Item = Case<'p, M>>) {
        let mut room = MOST_EFFECTS;
        paths.for_each(|path| self.add(&path, &mut room));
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
        self.has_cuts = self.stretches.iter().any(
            |stretch| matches!(stretch.next, Next::End(End::Cut(why), _) if why != Cut::Joined),
        );
    }

    fn add(&mut self, path: &Case<'_, M>, room: &mut usize) {
        let mut effects: Vec<&Effect<M>> = path.effects.iter().collect();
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
    path: &Case<'_, M>,
    room: &mut usize,
) -> Stretch<M> {
    let ending = |end| Next::End(end, path.remarks.clone());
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
