//! Local search for a model: it changes one symbol at a time, and keeps each change that leaves the
//! constraints no further from holding. When it is stuck it starts again, with more weight on the
//! constraints that failed.
//!
//! That soon finds the inputs that bring a count or a sum to a given value, which a sample misses and
//! a SAT solver gropes for bit by bit.

use fastrand::Rng;

use super::sample::Values;
use super::tape::Tape;
use crate::Term;
use crate::query::{Outcome, Query};

/// It is stuck after so many changes for each symbol that brought it no nearer.
const PATIENCE: usize = 24;
const STARTS: usize = 3;
const STRESS: f64 = 8.0;
const MOST_STEPS: usize = 10_000_000;

struct Descent {
    tape: Tape,
    values: Vec<Values>,
    random: Rng,
    moves_left: usize,
}

pub(crate) fn by_descent(query: &Query) -> Outcome {
    attempt(query).unwrap_or(Outcome::Undecided)
}

fn attempt(query: &Query) -> Option<Outcome> {
    let symbols: Vec<Term> = query.variables.iter().map(|symbol| symbol.term()).collect();
    let tape = Tape::new(&symbols, &query.constraints)?;
    let values = symbols.iter().map(|it| Values::of(it, query)).collect::<Option<_>>()?;
    let moves_left = MOST_STEPS.checked_div(tape.slots.len())?;
    let mut descent = Descent { tape, values, random: Rng::with_seed(0), moves_left };
    for _ in 0..STARTS {
        if descent.reaches_a_model()? {
            let found = descent.tape.slots[..symbols.len()].iter().map(|value| Term::int(*value));
            return Some(query.validated(found.collect()));
        }
        descent.tape.distance(0);
        descent.tape.stress_failures(STRESS);
    }
    None
}

impl Descent {
    /// Starts from the values nearest 0. `None` when no moves are left.
    fn reaches_a_model(&mut self) -> Option<bool> {
        let Descent { tape, values, random, moves_left } = self;
        tape.slots.iter_mut().zip(&*values).for_each(|(slot, values)| *slot = values.smallest());
        // The tape's slots are out of date from the level `stale` on.
        let (mut best, mut stale, mut idle) = (tape.distance(0), values.len(), 0);
        while best > 0.0 && idle < PATIENCE * values.len() {
            *moves_left = moves_left.checked_sub(1)?;
            let changed = random.usize(..values.len());
            let old = tape.slots[changed];
            tape.slots[changed] = values[changed].near(old, random);
            let distance = tape.distance(changed.min(stale));
            idle = if distance < best { 0 } else { idle + 1 };
            if distance <= best {
                (best, stale) = (distance, values.len());
            } else {
                (tape.slots[changed], stale) = (old, changed);
            }
        }
        Some(best == 0.0)
    }
}
