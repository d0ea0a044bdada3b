//! Local search for a model: it changes one symbol at a time, and keeps each change that leaves the
//! constraints no further from holding. When it is stuck it starts again, with more weight on the
//! constraints that failed.
//!
//! That soon finds the inputs that bring a count or a sum to a given value, which a sample misses and
//! a SAT solver gropes for bit by bit. A change is followed only as far as it changes values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::sample::Values;
use super::tape::{Step, Tape};
use crate::Term;
use crate::query::{Outcome, Query};
use crate::term::Op;

/// It is stuck after so many changes for each symbol that brought it no nearer.
const PATIENCE: usize = 32;
const PROPAGATIONS: usize = 8;
const STARTS: usize = 4;
const STRESS: f64 = 4.0;
const MOST_STEPS: usize = 1_500_000;
/// Up to this gap, each unit of it counts the same.
const NEAR: f64 = 256.0;
const CONSTANT_GAP: f64 = 4.0 * NEAR;

struct Descent {
    /// The first hold the symbols.
    slots: Vec<i128>,
    /// For the slot of a boolean, how far it is from having the other truth.
    gaps: Vec<f64>,
    /// Operands come first.
    steps: Vec<Step>,
    /// For each slot, the steps that read it.
    readers: Vec<Vec<usize>>,
    /// The steps to run again, perhaps more than once each.
    stale: BinaryHeap<Reverse<usize>>,
    /// The slot of each constraint, and its weight.
    constraints: Vec<(usize, f64)>,
    steps_left: usize,
}

pub(crate) fn by_descent(query: &Query) -> Outcome {
    attempt(query).unwrap_or(Outcome::Undecided)
}

fn attempt(query: &Query) -> Option<Outcome> {
    let symbols: Vec<Term> = query.variables.iter().map(|symbol| symbol.term()).collect();
    let mut descent = Descent::new(Tape::new(&symbols, &propagated(&query.constraints))?);
    let values: Vec<_> = symbols.iter().map(|it| Values::of(it, query)).collect::<Option<_>>()?;
    let random = &mut Rng::with_seed(0);
    for _ in 0..STARTS {
        if descent.reaches_a_model(&values, random)? {
            let found = descent.slots[..symbols.len()].iter().map(|value| Term::int(*value));
            return Some(query.validated(found.collect()));
        }
        let failed = descent.constraints.iter_mut().filter(|(slot, _)| descent.slots[*slot] == 0);
        failed.for_each(|(_, weight)| *weight *= STRESS);
    }
    None
}

/// The constraints, with each disjunction rid of the cases that the others plainly rule out. Such a
/// case may look near, and would hide how far the real ones are.
fn propagated(constraints: &[Term]) -> Vec<Term> {
    let mut constraints = constraints.to_vec();
    for _ in 0..PROPAGATIONS {
        let known: FxHashMap<&Term, &Term> =
            constraints.iter().map(|it| (it.subject(), it)).collect();
        let is_open = |conjunct: &&Term| {
            known
                .get(conjunct.subject())
                .is_none_or(|it| it.and(&conjunct.not()) != Term::Bool(false))
        };
        let all = Term::all(constraints.iter().map(|constraint| match constraint.literal() {
            (denied, false) if *denied.op() == Op::And => {
                Term::all(denied.args().iter().filter(is_open).cloned()).not()
            }
            _ => constraint.clone(),
        }));
        let next = if *all.op() == Op::And { all.args().to_vec() } else { vec![all] };
        if std::mem::replace(&mut constraints, next) == constraints {
            break;
        }
    }
    constraints
}

impl Descent {
    fn new(Tape { slots, levels, .. }: Tape) -> Descent {
        let mut steps: Vec<Step> = levels.into_iter().flatten().collect();
        steps.sort_by_key(|step| step.slot);
        let mut readers = vec![Vec::new(); slots.len()];
        for (at, step) in steps.iter().enumerate() {
            step.operands.iter().for_each(|slot| readers[*slot].push(at));
        }
        Descent {
            gaps: vec![CONSTANT_GAP; slots.len()],
            constraints: steps
                .iter()
                .filter(|it| it.is_required)
                .map(|it| (it.slot, 1.0))
                .collect(),
            stale: BinaryHeap::new(),
            steps_left: MOST_STEPS,
            slots,
            steps,
            readers,
        }
    }

    /// Starts from the values nearest 0. `None` when no steps are left.
    fn reaches_a_model(&mut self, values: &[Values], random: &mut Rng) -> Option<bool> {
        self.slots.iter_mut().zip(values).for_each(|(slot, values)| *slot = values.smallest());
        self.stale.extend((0..self.steps.len()).map(Reverse));
        let (mut best, mut idle) = (self.distance()?, 0);
        while best > 0.0 && idle < PATIENCE * values.len() {
            let changed = random.usize(..values.len());
            let old = self.slots[changed];
            self.set(changed, values[changed].near(old, random));
            let distance = self.distance()?;
            idle = if distance < best { 0 } else { idle + 1 };
            if distance > best {
                self.set(changed, old);
            }
            best = best.min(distance);
        }
        Some(self.distance()? == 0.0)
    }

    fn set(&mut self, slot: usize, value: i128) {
        self.slots[slot] = value;
        self.stale.extend(self.readers[slot].iter().copied().map(Reverse));
    }

    /// How far all the constraints are from holding.
    fn distance(&mut self) -> Option<f64> {
        while let Some(Reverse(at)) = self.stale.pop() {
            if self.stale.peek() == Some(&Reverse(at)) {
                continue;
            }
            let step = &self.steps[at];
            self.steps_left = self.steps_left.checked_sub(1 + step.operands.len() / 8)?;
            let (slot, value) = (step.slot, step.value(&self.slots));
            let gap = self.gap(step, value).unwrap_or(CONSTANT_GAP);
            if value != self.slots[slot] || gap != self.gaps[slot] {
                self.gaps[slot] = gap;
                self.set(slot, value);
            }
        }
        self.steps_left = self.steps_left.checked_sub(1 + self.constraints.len() / 8)?;
        let failed = self.constraints.iter().filter(|(slot, _)| self.slots[*slot] == 0);
        Some(failed.map(|(slot, weight)| weight * self.gaps[*slot]).sum())
    }

    /// How far a boolean is from having the other truth. It is at least 1.
    fn gap(&self, step: &Step, value: i128) -> Option<f64> {
        let (first, gap_of) = (self.slots[step.operands[0]], |slot: &usize| self.gaps[*slot]);
        match step.op {
            Op::Within(_) => {
                let (passed, ahead) =
                    step.numbers.split_at(step.numbers.partition_point(|cut| *cut <= first));
                let up = ahead.first().map(|cut| cut.abs_diff(first));
                let down = passed.last().map(|cut| cut.abs_diff(first).saturating_add(1));
                let gap = up.into_iter().chain(down).min()?.min(u64::MAX.into()) as u64 as f64;
                // A wide integer must not outweigh all the rest.
                Some(if gap <= NEAR { gap } else { NEAR + (gap / NEAR).log2() })
            }
            Op::Not => Some(gap_of(&step.operands[0])),
            Op::And if value == 1 => step.operands.iter().map(gap_of).reduce(f64::min),
            Op::And => {
                Some(step.operands.iter().filter(|at| self.slots[**at] == 0).map(gap_of).sum())
            }
            Op::Ite => Some(gap_of(&step.operands[if first == 1 { 1 } else { 2 }])),
            _ => None,
        }
    }
}
