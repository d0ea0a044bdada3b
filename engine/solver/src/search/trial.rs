//! Trying values: all of them where they are few, and otherwise a sample. It settles hashes and
//! divisions of small inputs, on which bit-blasting is slow.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::sample::Values;
use super::tape::Tape;
use crate::query::{Outcome, Query};
use crate::term::Op;
use crate::{Term, Variable};

/// An unknown with more values is sampled.
const MOST_VALUES: i128 = 1 << 20;
/// How many samples of one unknown are tried before an earlier unknown changes.
const SAMPLES: usize = 12;
const MOST_UNKNOWNS: usize = 256;

struct Trial<'a> {
    tape: Tape,
    unknowns: &'a [Values],
    random: Rng,
    steps_left: usize,
}

struct OutOfSteps;

/// Gives up after about so many steps of evaluation.
pub(crate) fn by_trial(query: &Query, steps: usize) -> Outcome {
    attempt(query, steps).unwrap_or(Outcome::Undecided)
}

fn attempt(query: &Query, steps: usize) -> Option<Outcome> {
    if query.variables.len() > MOST_UNKNOWNS {
        return None;
    }
    let terms = unknown_terms(query);
    terms.iter().try_for_each(|term| term.interval().bounds().map(drop))?;
    let tape = Tape::new(&terms, &query.constraints)?;
    let unknowns: Vec<Values> =
        terms.iter().map(|term| Values::of(term, query)).collect::<Option<_>>()?;
    let mut trial =
        Trial { tape, unknowns: &unknowns, random: Rng::with_seed(0), steps_left: steps };
    while !trial.extend(0).ok()? {
        if !unknowns.iter().any(|unknown| unknown.count() >= MOST_VALUES) {
            return Some(Outcome::Unsatisfiable);
        }
    }
    Some(
        query.validated(
            trial.tape.slots[..terms.len()].iter().map(|value| Term::int(*value)).collect(),
        ),
    )
}

/// For each symbol, what to choose values for. One that occurs only in a remainder of itself, as
/// `x % 8`, need only take the values of that remainder.
fn unknown_terms(query: &Query) -> Vec<Term> {
    let mut only_parent: FxHashMap<Variable, Option<&Term>> = FxHashMap::default();
    Term::visit(&query.constraints, |parent| {
        for arg in parent.args() {
            if let Op::Variable(variable) = arg.op() {
                only_parent
                    .entry(*variable)
                    .and_modify(|only| *only = None)
                    .or_insert(Some(parent));
            }
        }
        true
    });
    let reduces = |parent: &&Term| {
        let is_remainder = match parent.op() {
            Op::Remainder => parent.args()[1].is_concrete(),
            op => matches!(op, Op::Bits { low: 0, .. }),
        };
        is_remainder && parent.interval().meet(parent.args()[0].interval()) == parent.interval()
    };
    let unknown =
        |symbol: &Variable| only_parent.get(symbol).copied().flatten().filter(reduces).cloned();
    query.variables.iter().map(|symbol| unknown(symbol).unwrap_or_else(|| symbol.term())).collect()
}

impl Trial<'_> {
    /// Whether some values of the unknowns from this one onwards complete a model.
    fn extend(&mut self, level: usize) -> Result<bool, OutOfSteps> {
        let Some(unknown) = self.unknowns.get(level) else { return Ok(true) };
        if unknown.count() >= MOST_VALUES {
            for _ in 0..SAMPLES {
                let value = unknown.sample(&mut self.random);
                if self.works(level, value)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        for value in unknown.intervals.iter().flat_map(|(low, high)| *low..=*high) {
            if self.works(level, value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn works(&mut self, level: usize, value: i128) -> Result<bool, OutOfSteps> {
        self.tape.slots[level] = value;
        let result = self.tape.run(level);
        let spent = 2 + result.err().unwrap_or(self.tape.levels[level].len());
        self.steps_left = self.steps_left.checked_sub(spent).ok_or(OutOfSteps)?;
        if result.is_ok() { self.extend(level + 1) } else { Ok(false) }
    }
}
