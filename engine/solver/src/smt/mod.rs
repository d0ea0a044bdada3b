//! The last rung: Z3, with one context a thread that starts on first need.

mod collections;
mod counts;
mod decode;
mod functions;
mod integers;
mod prune;
mod vectors;

use std::str::FromStr;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use z3::ast::Bool;
use z3::{Params, SatResult};

use crate::Term;
use crate::interrupts::Watch;
use crate::numbers::Number;
use crate::query::{Outcome, Query};
use crate::term::Op;

/// Z3 does not count all its work, so one attempt has a time limit too.
const LONGEST_ATTEMPT: Duration = Duration::from_secs(20);
const MOST_MEGABYTES: u32 = 1500;
/// A query with more nodes is left undecided. Z3 recurses on terms, and would take too long.
const LARGEST_QUERY: usize = 200_000;
const STACK_PER_NODE: usize = 1 << 10;
const BETWEEN_LOOKS: Duration = Duration::from_millis(25);
const WATCHER_STACK: usize = 128 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    Integers,
    Vectors,
}

/// In Z3's own measure of work, which unlike time is the same on every run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Work {
    /// For a second opinion on an answer.
    Slight = 100_000,
    Brief = 400_000,
    /// The most for instances of quantifiers, where a unit of work takes longer.
    Moderate = 4_000_000,
    Full = 40_000_000,
}

/// How much one attempt may spend.
#[derive(Clone, Copy)]
struct Limits<'a> {
    work: Work,
    watch: Watch<'a>,
}

/// Why an attempt gave no answer.
enum Failure {
    /// More work might give one.
    Exhausted,
    /// The encoding leaves out something that matters.
    Inexact,
}

type Attempt = Result<Outcome, Failure>;

/// The attempts on one query.
pub(crate) struct Attempts<'a> {
    query: &'a Query,
    watch: Watch<'a>,
    /// Those that may still give an answer, the likeliest first. `None` before the first attempt.
    encodings: Option<Vec<Encoding>>,
}

impl<'a> Attempts<'a> {
    pub fn new(query: &'a Query, watch: Watch<'a>) -> Attempts<'a> {
        Attempts { query, watch, encodings: None }
    }

    pub fn only(self, encoding: Encoding) -> Attempts<'a> {
        Attempts { encodings: Some(vec![encoding]), ..self }
    }

    pub fn make(&mut self, work: Work) -> Outcome {
        let (mut nodes, mut needs_bits, mut is_linear) = (0, false, true);
        Term::visit(&self.query.constraints, |term| {
            nodes += 1;
            needs_bits |= favours_vectors(term);
            is_linear &= !is_non_linear(term);
            nodes <= LARGEST_QUERY
        });
        if nodes > LARGEST_QUERY {
            return Outcome::Undecided;
        }
        let encodings = self.encodings.replace(Vec::new()).unwrap_or_else(|| match needs_bits {
            true => vec![Encoding::Vectors, Encoding::Integers],
            false => vec![Encoding::Integers, Encoding::Vectors],
        });
        let (limits, stack) =
            (Limits { work, watch: self.watch }, (512 << 10) + nodes * STACK_PER_NODE);
        for encoding in encodings {
            match stacker::maybe_grow(stack, 2 * stack, || match encoding {
                Encoding::Integers => integers::solve(self.query, is_linear, limits),
                Encoding::Vectors => vectors::solve(self.query, is_linear, limits),
            }) {
                Ok(outcome) => return outcome,
                Err(Failure::Exhausted) => self.encodings.get_or_insert_default().push(encoding),
                Err(Failure::Inexact) => {}
            }
        }
        Outcome::Undecided
    }
}

fn is_non_linear(term: &Term) -> bool {
    match term.op() {
        Op::Divide | Op::Remainder => !term.args()[1].is_concrete(),
        op => *op == Op::Multiply,
    }
}

fn favours_vectors(term: &Term) -> bool {
    let has_large_factor = |sum: &Term| match sum.op() {
        Op::Sum(numbers) => numbers[..sum.args().len()].iter().any(|by| by.signed_width() > 12),
        _ => false,
    };
    match term.op() {
        Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight => true,
        Op::Bits { low: 1.., .. } => true,
        Op::Bits { .. } | Op::Signed(_) => has_large_factor(&term.args()[0]),
        _ => false,
    }
}

impl Limits<'_> {
    fn for_instances(self) -> Self {
        Limits { work: self.work.min(Work::Moderate), ..self }
    }

    /// A model of what the solver holds, or `None` if there is none.
    fn check(self, solver: &z3::Solver) -> Result<Option<z3::Model>, Failure> {
        let left = self
            .watch
            .deadline
            .map_or(LONGEST_ATTEMPT, |end| end.saturating_duration_since(Instant::now()));
        let mut parameters = Params::new();
        parameters.set_u32("rlimit", self.work as u32);
        parameters.set_u32("timeout", left.min(LONGEST_ATTEMPT).as_millis() as u32 + 2);
        parameters.set_u32("max_memory", MOST_MEGABYTES);
        // Otherwise Z3 takes over the handler of Ctrl-C while it runs.
        parameters.set_bool("ctrl_c", false);
        solver.set_params(&parameters);
        match self.interruptibly(solver) {
            SatResult::Unsat => Ok(None),
            SatResult::Sat => solver.get_model().map(Some).ok_or(Failure::Inexact),
            SatResult::Unknown
                if solver.get_reason_unknown().is_some_and(|why| why.contains("incomplete")) =>
            {
                Err(Failure::Inexact)
            }
            SatResult::Unknown => Err(Failure::Exhausted),
        }
    }

    /// Z3 cannot look at a flag, so another thread does, and interrupts it.
    fn interruptibly(self, solver: &z3::Solver) -> SatResult {
        let Some(interrupts) = self.watch.interrupts else { return solver.check() };
        let (handle, (finished, is_finished)) = (solver.get_context().handle(), channel::<()>());
        std::thread::scope(|scope| {
            let watch = move || {
                let mut has_interrupted = false;
                while is_finished.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
                    if interrupts.is_raised() {
                        handle.interrupt();
                        has_interrupted = true;
                    }
                }
                has_interrupted
            };
            // With no thread to be had, the attempt just runs to its own limits.
            let watcher =
                std::thread::Builder::new().stack_size(WATCHER_STACK).spawn_scoped(scope, watch);
            let result = solver.check();
            drop(finished);
            if !watcher.is_ok_and(|watcher| watcher.join().unwrap_or(true)) {
                return result;
            }
            // An interrupt that came too late would cancel the next use of the context instead.
            let _ = z3::Solver::new().check();
            SatResult::Unknown
        })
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
