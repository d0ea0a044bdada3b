//! GIL, the intermediate language of gillie. It knows no source language and no solver.

mod check;
mod command;
mod decode;
mod diagnostic;
pub mod evaluate;
mod expr;
mod kind;
mod logic;
mod mention;
mod name;
pub mod notation;
mod operator;
mod print;
mod program;
mod sources;
mod span;
mod surroundings;
mod types;
mod value;

pub use check::{Checker, check};
pub use command::{Command, CommandKind, Label, Request};
pub use decode::decode;
pub use diagnostic::{Diagnostic, nearest_name};
pub use expr::{Expr, ExprKind};
pub use kind::Kind;
pub use logic::{
    Assertion, Conjunct, ConjunctKind, Each, Ghost, GhostKind, Invariant, Lemma, Predicate,
    PredicateParameter, Specification, Wand,
};
pub use mention::Mention;
pub use name::Name;
pub use operator::{Binary, FloatBinary, FloatUnary, MathFunction, Unary};
pub use program::{Global, Parameter, Procedure, Program};
pub use sources::{SourceFile, Sources};
pub use span::{FileId, Span};
pub use surroundings::{BadEntry, Source, Surroundings, quoted};
pub use types::{Domain, FloatType, IntType, Type};
pub use value::Value;
