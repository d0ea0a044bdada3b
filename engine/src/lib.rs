//! Runs, tests, scans and verifies GIL over any memory model.
//!
//! [`Engine`] loads a program and is an [`Analyser`]. A memory model implements [`Memory`] in the
//! vocabulary of [`Context`], and [`laws`] checks it.

mod analyser;
mod budget;
mod chain;
mod code;
mod context;
mod ending;
mod engine;
mod execution;
mod findings;
mod graph;
pub mod laws;
mod limits;
mod memory;
mod proving;
mod remarks;
mod report;
mod scanning;
mod stop;
mod testing;

pub use analyser::{Analyser, Analysis, Options, Target, World};
pub use context::Context;
pub use engine::Engine;
pub use gillie_solver::{Solver, Term};
pub use memory::{Leak, Memory, Resource, Signature};
pub use report::{
    Assumption, DrawnBlock, Finding, Heap, InferredCase, Input, InputOrigin, Message, Outcome,
    Piece, RunEnd, Snapshot, Verdict,
};
pub use stop::{Fault, Sentence, Step, Stop, Word};
