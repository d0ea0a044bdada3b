//! Execution of one path, shared by every analysis.

mod addresses;
mod concrete;
mod evaluator;
mod floats;
mod globals;
mod interpreter;
mod operators;
mod state;

pub(crate) use addresses::LOWEST_ADDRESS;
pub(crate) use concrete::{Ending, Replay, run};
pub(crate) use evaluator::{Evaluator, Scope, Shape, unassigned};
pub(crate) use globals::Starts;
pub(crate) use interpreter::Event;
pub(crate) use state::{Given, Setting, State, Trail};
