//! Symbolic terms and the solver ladder.

mod numbers;
mod term;

pub use term::{Node, Term, Variable};
