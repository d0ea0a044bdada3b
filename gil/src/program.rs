//! Whole programs.

use std::sync::Arc;

use crate::{Command, Domain, Lemma, Name, Predicate, Span, Specification};

/// Procedures and globals share one space of names. Linked programs share what they have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The memory model whose actions and core predicates it uses.
    pub memory: Name,
    /// A parameterless procedure to run in place of `main`, which it calls.
    pub start: Option<Name>,
    pub globals: Vec<Arc<Global>>,
    pub procedures: Vec<Arc<Procedure>>,
    pub predicates: Vec<Arc<Predicate>>,
    pub lemmas: Vec<Arc<Lemma>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Procedure {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// What it returns. This shapes the unknown result of a procedure with no body.
    pub result: Domain,
    /// No path may run past the last command. `None` for a procedure that is only declared.
    pub body: Option<Vec<Command>>,
    /// Cases, each proved on its own; a call uses the first whose precondition holds.
    pub specifications: Vec<Specification>,
    /// Not the user's code: it gets no result, and a fault in it is placed at the user's call.
    pub library: bool,
    /// Its name in its definition.
    pub span: Span,
}

impl Procedure {
    /// Ends the name of a procedure that only says what pointers of some type
    /// [implement](crate::ConjunctKind::Implements).
    pub const TYPE_SUFFIX: &str = "'type";

    pub fn is_type(&self) -> bool {
        self.body.is_none() && self.name.as_str().ends_with(Procedure::TYPE_SUFFIX)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Name,
    /// What the parameter ranges over when the procedure is analysed on its own.
    pub domain: Domain,
}

/// A block that exists before the program starts. Both bodies end in a `return`.
#[derive(Clone, Debug, PartialEq)]
pub struct Global {
    pub name: Name,
    /// Makes the block known to the memory. Every analysis runs it, for all globals, first.
    pub declare: Vec<Command>,
    /// Gives the block its first contents. `scan` and `verify` run it only for a constant.
    pub initialise: Vec<Command>,
    pub constant: bool,
    pub span: Span,
}
