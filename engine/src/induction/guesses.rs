//! Facts that may hold in every round of a loop. A wrong guess only costs time.

use gillie_gil::{IntType, Value};
use gillie_solver::{Model, Term};

use super::general::Changes;

const WORDS: [IntType; 4] =
    [IntType::signed(32), IntType::unsigned(32), IntType::signed(64), IntType::unsigned(64)];
/// How many low bits may stay as they were.
const LOW_BITS: [u32; 4] = [1, 2, 3, 4];

pub(super) fn integer_in(model: &Model, term: &Term) -> Option<i128> {
    model.evaluate(term).as_ref().map(Term::from_value)?.as_i128()
}

pub(super) fn holds_in(model: &Model, fact: &Term) -> bool {
    model.evaluate(fact) == Some(Value::Bool(true))
}

/// That a scalar stays in its type, moves one way, or moves by even steps. `next` is its number
/// after some round.
pub(super) fn of_scalar(symbol: &Term, first: &Term, next: &Term) -> Vec<Term> {
    let (least, greatest) = next.range();
    let lower = WORDS.iter().map(|word| Term::big(word.least())).chain(least.map(Term::int));
    let upper = WORDS.iter().map(|word| Term::big(word.greatest())).chain(greatest.map(Term::int));
    let lower = lower.chain([first.clone()]).map(|bound| bound.less_equal(symbol));
    let upper = upper.chain([first.clone()]).map(|bound| symbol.less_equal(&bound));
    let steps = LOW_BITS.map(|bits| symbol.bits(0, bits).equals(&first.bits(0, bits)));
    lower.chain(upper).chain(steps).collect()
}

/// That what a test compares stays on one side of its threshold, or goes one step past it. Each
/// guess comes with a weaker one that spares the first round, which no test has come before.
pub(super) fn of_test(
    changes: &Changes,
    (subject, threshold): (&Term, i128),
    steps: impl Iterator<Item = i128>,
) -> Vec<[Term; 2]> {
    let is_first = subject.equals(&changes.at(&changes.firsts(), subject));
    let mut shifts: Vec<i128> = steps.chain([0]).collect();
    shifts.sort_unstable();
    shifts.dedup();
    let bounds = shifts.into_iter().filter_map(|shift| threshold.checked_add(shift));
    let below = bounds.map(|bound| subject.less(&Term::int(bound)));
    let sides = below.flat_map(|below| [below.not(), below]);
    sides.map(|side| [side.clone(), side.or(&is_first)]).collect()
}
