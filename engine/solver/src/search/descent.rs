//! Local search for a model: it changes one symbol at a time, and keeps each change that leaves the
//! constraints no further from holding.
//!
//! That soon finds the inputs that bring a count or a sum to a given value, which a sample misses and
//! a SAT solver gropes for bit by bit.

use fastrand::Rng;

use super::sample::Values;
use super::tape::Tape;
use crate::Term;
use crate::query::{Outcome, Query};

/// It gives up after so many changes for each symbol that brought it no nearer.
const PATIENCE: usize = 48;
const MOST_STEPS: usize = 4_000_000;

pub(crate) fn by_descent(query: &Query) -> Outcome {
    attempt(query).unwrap_or(Outcome::Undecided)
}

fn attempt(query: &Query) -> Option<Outcome> {
    let symbols: Vec<Term> = query.variables.iter().map(|symbol| symbol.term()).collect();
    let mut tape = Tape::new(&symbols, &query.constraints)?;
    let values: Vec<Values> =
        symbols.iter().map(|it| Values::of(it, query)).collect::<Option<_>>()?;
    let random = &mut Rng::with_seed(0);
    for (slot, values) in tape.slots.iter_mut().zip(&values) {
        *slot = values.sample(random);
    }
    let (mut best, mut stale) = (tape.distance(0), symbols.len());
    let (mut moves_left, mut patience) = (MOST_STEPS / tape.slots.len(), PATIENCE * symbols.len());
    while best > 0.0 {
        (moves_left, patience) = (moves_left.checked_sub(1)?, patience.checked_sub(1)?);
        let changed = random.usize(..symbols.len());
        let old = tape.slots[changed];
        tape.slots[changed] = values[changed].near(old, random);
        let distance = tape.distance(changed.min(stale));
        if distance < best {
            patience = PATIENCE * symbols.len();
        }
        if distance <= best {
            (best, stale) = (distance, symbols.len());
        } else {
            (tape.slots[changed], stale) = (old, changed);
        }
    }
    Some(query.validated(tape.slots[..symbols.len()].iter().map(|it| Term::int(*it)).collect()))
}
