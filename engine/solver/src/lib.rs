//! Symbolic terms and the solver ladder.
//!
//! A [`Term`] is a value that may depend on symbols. A [`Path`] holds facts about them, and answers
//! each question with the cheapest method that can; `docs/solver.md` describes the rungs.

use std::sync::{Mutex, MutexGuard, PoisonError};

mod checking;
mod facts;
mod gates;
mod interrupts;
mod knowledge;
mod ladder;
mod model;
mod numbers;
mod path;
mod query;
mod search;
mod shared_map;
mod smt;
mod solver;
mod stack;
mod statistics;
mod term;

pub use interrupts::{MEMORY_LIMIT, memory_is_full};
pub use model::Model;
pub use path::{Answer, Decision, Path};
pub use solver::{Effort, Solver};
pub use term::{Definition, Function, Node, Term, Variable};

#[cfg(test)]
mod tests;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
