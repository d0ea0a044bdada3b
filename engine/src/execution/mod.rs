//! Execution of one path, shared by every analysis.

mod concrete;
mod evaluator;
mod interpreter;
mod operators;
mod state;

pub(crate) use concrete::{Ending, Replay, run};
pub(crate) use evaluator::{Evaluator, Scope, Shape, unassigned};
pub(crate) use interpreter::Event;
pub(crate) use state::{Given, Setting, State, Trail};
