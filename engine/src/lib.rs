//! Runs, tests, scans and verifies GIL over any memory model.
//!
//! [`Engine`] loads a program and is an [`Analyser`]. A memory model implements [`Memory`] in the
//! vocabulary of [`Context`], and [`laws`] checks it.

mod analyser;
mod budget;
mod chain;
mod code;
mod concrete;
mod context;
mod dependencies;
mod ending;
mod engine;
mod entry;
mod execution;
mod findings;
mod footprint;
mod graph;
mod ids;
mod induction;
pub mod laws;
mod limits;
mod memory;
mod proving;
mod pure;
mod reached;
mod remarks;
mod report;
mod scanning;
mod scene;
mod stop;
mod testing;
mod unset;

pub use analyser::{Analyser, Analysis, Induction, Joining, Options, ReadFile, Target, World};
pub use context::Context;
pub use engine::Engine;
pub use footprint::{Digest, Reads};
pub use gillie_solver::{Solver, Term};
pub use memory::{Dangling, Leak, Memory, Resource, Rewrite, Signature, Write, join_values};
pub use report::{
    Assumption, DrawnBlock, Example, Finding, Heap, InferredCase, Input, InputOrigin, Message,
    Outcome, Piece, RunEnd, Snapshot, Unreached, Verdict,
};
pub use scene::{ConcreteResource, Scene, StubbedCall};
pub use stop::{Fault, Sentence, Step, Stop, Word};
pub use unset::UnsetBytes;
