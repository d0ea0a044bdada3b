//! Execution of one path, shared by every analysis.

mod addresses;
mod evaluator;
mod floats;
mod globals;
mod interpreter;
mod operators;
mod state;
mod world;

pub(crate) use evaluator::{Evaluator, Scope, Shape, unassigned};
pub(crate) use interpreter::Event;
pub(crate) use state::{Given, Setting, State, Trail};
pub(crate) use world::{Offer, argument_byte};
