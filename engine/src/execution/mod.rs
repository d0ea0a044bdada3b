//! Execution of one path, shared by every analysis.

mod addresses;
mod answers;
mod evaluator;
mod floats;
mod globals;
mod interpreter;
mod join;
mod operators;
mod state;
mod total;
mod world;

pub(crate) use answers::Answers;
pub(crate) use evaluator::{Evaluator, Scope, Shape, unassigned};
pub(crate) use interpreter::Event;
pub(crate) use join::may_lead_to_block;
pub(crate) use state::{Forks, Given, InstructionId, Setting, State, Trail};
pub(crate) use world::{Offer, SourceKind, argument_byte, argument_bytes, source_position};
