//! The last rung: Z3, with one context a thread that starts on first need.

mod collections;
mod decode;
mod integers;
mod vectors;

use std::str::FromStr;
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use z3::ast::Bool;
use z3::{Params, SatResult};

use crate::Term;
use crate::numbers::Number;
use crate::query::{Outcome, Query};
use crate::term::Op;

/// Z3's own measure of work, which unlike time is the same on every run. Each encoding gets the
/// first before any gets the second.
const EFFORTS: [u32; 2] = [400_000, 40_000_000];
/// Z3 does not count all its work, so one attempt has a time limit too.
const LONGEST_ATTEMPT: Duration = Duration::from_secs(20);
const MOST_MEGABYTES: u32 = 1500;
/// A query with more nodes is left undecided. Z3 recurses on terms, and would take too long.
const LARGEST_QUERY: usize = 200_000;
const STACK_PER_NODE: usize = 1 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    Integers,
    Vectors,
}

/// How much one attempt may spend.
#[derive(Clone, Copy)]
struct Limits {
    effort: u32,
    deadline: Option<Instant>,
}

/// Why an attempt gave no answer.
enum Failure {
    /// More effort might give one.
    Exhausted,
    /// The encoding leaves out something that matters.
    Inexact,
}

type Attempt = Result<Outcome, Failure>;

pub(crate) fn solve(query: &Query, deadline: Option<Instant>) -> Outcome {
    solve_with(query, None, &EFFORTS, deadline)
}

pub(crate) fn solve_briefly(query: &Query, deadline: Option<Instant>) -> Outcome {
    solve_with(query, None, &EFFORTS[..1], deadline)
}

#[cfg(test)]
pub(crate) fn solve_as(query: &Query, encoding: Encoding) -> Outcome {
    solve_with(query, Some(encoding), &EFFORTS[..1], None)
}

fn solve_with(
    query: &Query,
    only: Option<Encoding>,
    efforts: &[u32],
    deadline: Option<Instant>,
) -> Outcome {
    let (mut nodes, mut needs_bits) = (0, false);
    Term::visit(&query.constraints, |term| {
        nodes += 1;
        needs_bits |= favours_vectors(term);
        nodes <= LARGEST_QUERY
    });
    let mut encodings = match only {
        _ if nodes > LARGEST_QUERY => return Outcome::Undecided,
        Some(encoding) => vec![encoding],
        None if needs_bits => vec![Encoding::Vectors, Encoding::Integers],
        None => vec![Encoding::Integers, Encoding::Vectors],
    };
    let stack = (512 << 10) + nodes * STACK_PER_NODE;
    for &effort in efforts {
        for encoding in std::mem::take(&mut encodings) {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Outcome::Undecided;
            }
            let limits = Limits { effort, deadline };
            match stacker::maybe_grow(stack, 2 * stack, || match encoding {
                Encoding::Integers => integers::solve(query, limits),
                Encoding::Vectors => vectors::solve(query, limits),
            }) {
                Ok(outcome) => return outcome,
                Err(Failure::Exhausted) => encodings.push(encoding),
                Err(Failure::Inexact) => {}
            }
        }
    }
    Outcome::Undecided
}

fn favours_vectors(term: &Term) -> bool {
    let has_large_factor = |sum: &Term| match sum.op() {
        Op::Sum(numbers) => numbers[..sum.args().len()].iter().any(|by| by.signed_width() > 12),
        _ => false,
    };
    match term.op() {
        Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight | Op::Multiply => true,
        Op::Divide | Op::Remainder => !term.args()[1].is_concrete(),
        Op::Bits { low: 1.., .. } => true,
        Op::Bits { .. } | Op::Signed(_) => has_large_factor(&term.args()[0]),
        _ => false,
    }
}

impl Limits {
    /// A model of what the solver holds, or `None` if there is none.
    fn check(self, solver: &z3::Solver) -> Result<Option<z3::Model>, Failure> {
        let left = self
            .deadline
            .map_or(LONGEST_ATTEMPT, |end| end.saturating_duration_since(Instant::now()));
        let mut parameters = Params::new();
        parameters.set_u32("rlimit", self.effort);
        parameters.set_u32("timeout", left.min(LONGEST_ATTEMPT).as_millis() as u32 + 2);
        parameters.set_u32("max_memory", MOST_MEGABYTES);
        // Otherwise Z3 takes over the handler of Ctrl-C while it runs.
        parameters.set_bool("ctrl_c", false);
        solver.set_params(&parameters);
        match solver.check() {
            SatResult::Unsat => Ok(None),
            SatResult::Sat => solver.get_model().map(Some).ok_or(Failure::Inexact),
            SatResult::Unknown => Err(Failure::Exhausted),
        }
    }
}

/// Whether an odd number of the cuts are reached.
fn in_odd_interval(cuts: &[Number], reaches: impl Fn(&Number) -> Bool) -> Bool {
    let intervals = cuts.chunks(2).map(|ends| match ends {
        [low, end] => Bool::and(&[reaches(low), reaches(end).not()]),
        _ => reaches(&ends[0]),
    });
    Bool::or(&intervals.collect::<Vec<_>>())
}

/// Reads a numeral as Z3 prints it: `5`, `(- 5)`, `#x05` or `#b101`.
fn parse_numeral(text: &str) -> Option<Number> {
    let digits = |prefix, radix| BigInt::parse_bytes(text.strip_prefix(prefix)?.as_bytes(), radix);
    let negative = || {
        BigInt::from_str(text.strip_prefix("(-")?.strip_suffix(')')?.trim()).ok().map(|size| -size)
    };
    digits("#x", 16)
        .or_else(|| digits("#b", 2))
        .or_else(negative)
        .or_else(|| digits("", 10))
        .map(Number::from)
}
